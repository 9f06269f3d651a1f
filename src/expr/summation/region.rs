//! Where a formula in whole numbers is being read, and the conditions under which that reading is right.

use std::cmp::Ordering;

use crate::algebra::{Polynomial, Var};
use crate::error::{Error, Result};
use crate::expr::algebraic::var_of;
use crate::expr::coefficients::linear;
use crate::expr::{Expr, Symbol};
use crate::number::Number;

/// A linear form in the variables of a region. Slopes that are left out are 0.
#[derive(Clone, Default)]
pub(super) struct Line {
    slopes: Vec<Number>,
    pub offset: Number,
}

impl Line {
    pub fn new(mut slopes: Vec<Number>, offset: Number) -> Self {
        while slopes.pop_if(|slope| slope.is_zero()).is_some() {}
        Self { slopes, offset }
    }

    pub fn slopes(&self) -> &[Number] {
        &self.slopes
    }

    pub fn slope(&self, place: usize) -> Number {
        self.slopes.get(place).cloned().unwrap_or_default()
    }

    pub fn is_constant(&self) -> bool {
        self.slopes.is_empty()
    }

    /// Whether it takes integers to integers.
    pub fn is_whole(&self) -> bool {
        self.slopes.iter().chain([&self.offset]).all(Number::is_integer)
    }

    pub fn with_offset(&self, offset: Number) -> Self {
        Self { slopes: self.slopes.clone(), offset }
    }

    pub fn plus(&self, n: i64) -> Self {
        self.with_offset(&self.offset + &n.into())
    }

    pub fn scale(&self, factor: &Number) -> Self {
        Self::new(self.slopes.iter().map(|slope| slope * factor).collect(), &self.offset * factor)
    }

    pub fn neg(&self) -> Self {
        self.scale(&Number::Small(-1))
    }

    pub fn add(&self, other: &Self) -> Self {
        let slopes =
            (0..self.slopes.len().max(other.slopes.len())).map(|place| &self.slope(place) + &other.slope(place));
        Self::new(slopes.collect(), &self.offset + &other.offset)
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// With another form in place of a variable.
    pub fn at(&self, place: usize, value: &Self) -> Self {
        let others =
            self.slopes.iter().enumerate().map(|(own, slope)| if own == place { Number::ZERO } else { slope.clone() });
        Self::new(others.collect(), self.offset.clone()).add(&value.scale(&self.slope(place)))
    }

    /// The value of a variable at which this is 0, if it has that variable.
    pub fn root(&self, place: usize) -> Option<Self> {
        Some(self.at(place, &Self::default()).scale(&-&self.slope(place).recip().ok()?))
    }

    /// The gcd of the slopes.
    pub fn content(&self) -> Number {
        self.slopes.iter().fold(Number::ZERO, |content, slope| content.gcd(slope))
    }
}

#[derive(Clone)]
pub(super) struct WholeVariable {
    pub symbol: Symbol,
    pub var: Var,
    /// In the earlier variables.
    edge: Line,
}

/// The first variable is large. Each later one is far above its edge, but by much less than those before it are above
/// theirs. So every linear form has one sign there. What is read with those signs holds wherever all the conditions do.
#[derive(Clone, Default)]
pub(super) struct Region {
    pub variables: Vec<WholeVariable>,
    /// Forms that must not be negative.
    pub conditions: Vec<Line>,
}

impl Region {
    /// With one more variable, and no conditions yet.
    pub fn above(&self, symbol: &Symbol, edge: &Line) -> Result<Self> {
        let variable = WholeVariable { symbol: symbol.clone(), var: var_of(symbol)?, edge: edge.clone() };
        Ok(Self { variables: [&self.variables[..], &[variable]].concat(), conditions: Vec::new() })
    }

    pub fn varies(&self, expr: &Expr) -> bool {
        self.variables.iter().any(|variable| expr.has(&variable.symbol))
    }

    pub fn sign(&self, line: &Line) -> Ordering {
        let mut line = line.clone();
        for (place, variable) in self.variables.iter().enumerate().rev() {
            line = line.add(&variable.edge.scale(&line.slope(place)));
        }
        line.slopes.iter().find(|slope| !slope.is_zero()).unwrap_or(&line.offset).sign()
    }

    /// Whether a form is 0 or more here. That, or for a whole form the opposite, becomes a condition.
    pub fn is_natural(&mut self, line: &Line) -> bool {
        let is_natural = self.sign(line).is_ge();
        let holding = if is_natural { line.clone() } else { line.neg().plus(-1) };
        if let Ok(scale) = holding.content().recip() {
            let holding = holding.scale(&scale);
            match self.conditions.iter_mut().find(|known| known.slopes == holding.slopes) {
                Some(known) if known.offset.compare(&holding.offset).is_le() => {}
                Some(known) => *known = holding,
                None => self.conditions.push(holding),
            }
        }
        is_natural
    }

    pub fn require(&mut self, line: &Line) -> Result<()> {
        if self.is_natural(line) {
            return Ok(());
        }
        Err(Error::undecided(format_args!("how to go on where {} is negative", self.written(line)?)))
    }

    /// For one variable: from where on all conditions hold, but not before `least`.
    pub fn start(&self, least: i64) -> Result<i64> {
        let bounds = self.conditions.iter().filter_map(|condition| condition.root(0));
        let start = bounds.map(|bound| bound.offset.ceil()).chain([least.into()]).max_by(Number::compare);
        let start = start.and_then(|start| start.to_i64()).filter(|start| *start < 1 << 40);
        start.ok_or_else(|| Error::too_large("the index from which this formula keeps its form"))
    }

    pub fn written(&self, line: &Line) -> Result<Expr> {
        let terms =
            self.variables.iter().zip(&line.slopes).map(|(it, slope)| Expr::from(it.symbol.clone()).scale(slope));
        Expr::sum(terms.chain([Ok(line.offset.clone().into())]).collect::<Result<Vec<_>>>()?)
    }

    /// The slopes and the offset, if a formula is linear in the variables.
    pub fn affine(&self, expr: &Expr) -> Result<Option<(Vec<Expr>, Expr)>> {
        let (mut slopes, mut rest) = (Vec::new(), expr.clone());
        for variable in &self.variables {
            let found = match linear(&rest, &variable.symbol)? {
                None if rest.is_polynomial() => linear(&rest.expand()?, &variable.symbol)?,
                found => found,
            };
            let Some((slope, offset)) = found.filter(|(slope, _)| !self.varies(slope)) else { return Ok(None) };
            slopes.push(slope.expand()?);
            rest = offset;
        }
        Ok(Some((slopes, rest.expand()?)))
    }

    /// A formula as a form with a whole offset and a constant, which is 0 or else not known to be whole.
    pub fn split(&self, expr: &Expr) -> Result<Option<(Line, Expr)>> {
        let Some((slopes, offset)) = self.affine(expr)? else { return Ok(None) };
        let Some(slopes) = slopes.iter().map(|slope| slope.as_number().cloned()).collect() else { return Ok(None) };
        let whole = offset.terms()[0].as_number().map_or(Number::ZERO, Number::floor);
        Ok(Some((Line::new(slopes, whole.clone()), offset.sub(&whole.into())?)))
    }

    /// The same if all its coefficients are numbers.
    pub fn line(&self, expr: &Expr) -> Result<Option<Line>> {
        Ok(self.split(expr)?.and_then(|(line, rest)| Some(line.with_offset(&line.offset + rest.as_number()?))))
    }

    /// Makes sure that an irreducible polynomial is not zero, unless for special values of the parameters.
    pub fn avoid(&mut self, factor: &Polynomial) -> Result<()> {
        let is_whole = |var: &Var| self.variables.iter().any(|variable| variable.var == *var);
        let vars = factor.vars();
        if !vars.iter().any(|var| is_whole(var)) {
            let is_zero = crate::algebra::Scalar::from(factor.clone()).vanishes()?;
            return if is_zero { Err(Error::division_by_zero()) } else { Ok(()) };
        } else if let Some(parameter) = vars.iter().find(|var| !is_whole(var)) {
            let is_constant = |var: &&&Var| var.root_degree().is_none() && var.origin().is_some_and(Expr::is_constant);
            if vars.iter().filter(is_constant).count() > 1 {
                let written = Expr::from_polynomial(factor)?;
                return Err(Error::undecided(format_args!("where {} is 0", written.abridged())));
            }
            // It is zero for all values of the parameter only where each coefficient is.
            let coefficients = factor.coefficients(parameter).into_iter().map(|(_, coefficient)| coefficient);
            let cost = |c: &Polynomial| (c.vars().into_iter().filter(|var| is_whole(var)).count(), c.numbers().len());
            let simplest = coefficients.min_by_key(cost).unwrap_or(Polynomial::ONE);
            return simplest.factors()?.iter().try_for_each(|(part, _)| self.avoid(part));
        }
        let written = Expr::from_polynomial(factor)?;
        match self.line(&written)? {
            Some(line) if line.content().is_one() => {
                let away = if self.sign(&line).is_gt() { line } else { line.neg() };
                self.require(&away.plus(-1))
            }
            Some(_) => Ok(()),
            None if vars.len() == 1 => Ok(()),
            None if self.is_plainly_positive(factor) => Ok(()),
            None => Err(Error::undecided(format_args!("where {} is 0", written.abridged()))),
        }
    }

    /// Whether a polynomial has only positive coefficients, a term in the first variable alone, and no negative variable.
    fn is_plainly_positive(&mut self, polynomial: &Polynomial) -> bool {
        let first = self.variables[0].var.clone();
        let unit = |place: usize| Line::new([vec![Number::ZERO; place], vec![Number::ONE]].concat(), Number::ZERO);
        polynomial.numbers().iter().all(|number| !number.is_negative())
            && polynomial.monomials().iter().any(|(_, powers)| powers.iter().all(|(var, _)| *var == first))
            && (0..self.variables.len()).all(|place| self.is_natural(&unit(place).plus(-i64::from(place == 0))))
    }
}
