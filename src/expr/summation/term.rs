//! A formula in whole numbers, as a combination of kernels with rational coefficients.

use crate::algebra::{Polynomial, RationalFunction, Scalar, merge_powers};
use crate::budget;
use crate::error::{Error, Result};
use crate::expr::sequence::Origin;
use crate::expr::{Expr, Function, Kind, Symbol};

/// The most unlike kernels in a formula.
const MOST_KERNELS: usize = 400;
const MOST_WEIGHT: i64 = 100;

/// A product of what is not rational. Kernels that are written differently count as independent, which may
/// only make a recurrence longer.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Kernel {
    /// What is raised to the power of each variable, in the order of the symbols.
    pub bases: Vec<(Symbol, Scalar)>,
    /// Powers of factorials, Pochhammer symbols, sums and calls of sequences.
    pub atoms: Vec<(Expr, i32)>,
}

/// The first factor and the number of factors, if an atom is a factorial or a Pochhammer symbol.
pub(super) fn as_rising(atom: &Expr) -> Option<(Expr, &Expr)> {
    match atom.kind() {
        Kind::Call(Function::Factorial, arguments) => Some((Expr::int(1), &arguments[0])),
        Kind::Call(Function::Pochhammer, arguments) => Some((arguments[0].clone(), &arguments[1])),
        _ => None,
    }
}

impl Kernel {
    pub fn of(atom: Expr) -> Self {
        Self { bases: Vec::new(), atoms: vec![(atom, 1)] }
    }

    /// Multiplies by `other^power`.
    pub fn times(&self, other: &Self, power: i32) -> Result<Self> {
        let Self { mut bases, mut atoms } = self.clone();
        for (symbol, base) in &other.bases {
            let base = base.powi(power.into())?;
            match bases.binary_search_by(|(own, _)| own.cmp(symbol)) {
                Ok(place) => bases[place].1 = bases[place].1.mul(&base)?,
                Err(place) => bases.insert(place, (symbol.clone(), base)),
            }
        }
        bases.retain(|(_, base)| !base.is_one());
        merge_powers(&mut atoms, &other.atoms, power);
        atoms.sort_by_key(|(atom, _)| atom.0.hash);
        Ok(Self { bases, atoms })
    }

    pub fn base(&self, variable: &Symbol) -> Scalar {
        self.bases.iter().find(|(own, _)| own == variable).map_or(Scalar::ONE, |(_, base)| base.clone())
    }

    /// The atoms that are not hypergeometric.
    pub fn sequences(&self) -> impl Iterator<Item = &(Expr, i32)> {
        self.atoms.iter().filter(|(atom, _)| as_rising(atom).is_none())
    }

    /// The sum of the orders of the atoms, if all are harmonic numbers.
    pub fn harmonic_weight(&self) -> Option<i64> {
        let weight = |(atom, power): &(Expr, i32)| match atom.as_recurrent()?.0.origin {
            Origin::Harmonic(order @ 1..=MOST_WEIGHT) => Some(order * i64::from(*power)),
            _ => None,
        };
        self.atoms.iter().map(weight).sum()
    }

    pub fn factors(&self) -> Result<Vec<Expr>> {
        let bases = self.bases.iter().map(|(symbol, base)| Expr::from_scalar(base)?.pow(&symbol.clone().into()));
        bases.chain(self.atoms.iter().map(|(atom, power)| atom.powi((*power).into()))).collect()
    }
}

/// The kernels are distinct, and no coefficient is zero.
#[derive(Clone, Default)]
pub(super) struct Combination(pub Vec<(Kernel, RationalFunction)>);

impl From<RationalFunction> for Combination {
    fn from(coefficient: RationalFunction) -> Self {
        Self::single(Kernel::default(), coefficient)
    }
}

impl From<Kernel> for Combination {
    fn from(kernel: Kernel) -> Self {
        Self::single(kernel, RationalFunction::ONE)
    }
}

impl Combination {
    pub const ZERO: Self = Self(Vec::new());

    pub fn one() -> Self {
        RationalFunction::ONE.into()
    }

    pub fn single(kernel: Kernel, coefficient: RationalFunction) -> Self {
        if coefficient.is_zero() { Self::ZERO } else { Self(vec![(kernel, coefficient)]) }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn kernels(&self) -> impl Iterator<Item = &Kernel> {
        self.0.iter().map(|(kernel, _)| kernel)
    }

    pub fn coefficient(&self, kernel: &Kernel) -> RationalFunction {
        self.0.iter().find(|(own, _)| own == kernel).map_or(RationalFunction::ZERO, |(_, it)| it.clone())
    }

    pub fn sum(combinations: impl IntoIterator<Item = Self>) -> Result<Self> {
        let mut groups = Vec::<(Kernel, Vec<_>)>::new();
        for (kernel, coefficient) in combinations.into_iter().flat_map(|combination| combination.0) {
            budget::check()?;
            match groups.iter().position(|(own, _)| *own == kernel) {
                Some(place) => groups[place].1.push(coefficient),
                None if groups.len() < MOST_KERNELS => groups.push((kernel, vec![coefficient])),
                None => return Err(Error::too_large("the number of unlike parts of this formula")),
            }
        }
        let parts = groups.into_iter().map(|(kernel, like)| Ok((kernel, RationalFunction::sum(&like)?)));
        let mut parts = parts.collect::<Result<Vec<_>>>()?;
        parts.retain(|(_, coefficient)| !coefficient.is_zero());
        Ok(Self(parts))
    }

    pub fn scale(&self, factor: &RationalFunction) -> Result<Self> {
        self.mul(&factor.clone().into())
    }

    pub fn neg(&self) -> Result<Self> {
        self.scale(&RationalFunction::ONE.neg()?)
    }

    pub fn mul(&self, other: &Self) -> Result<Self> {
        let pairs = self.0.iter().flat_map(|own| other.0.iter().map(move |other| (own, other)));
        let products = pairs.map(|((a, x), (b, y))| Ok(Self::single(a.times(b, 1)?, x.mul(y)?)));
        Self::sum(products.collect::<Result<Vec<_>>>()?)
    }

    /// Columns of polynomials, with a row for each kernel, that have the dependencies of these.
    pub fn columns(combinations: &[Self]) -> Result<Vec<Vec<Polynomial>>> {
        let (mut columns, mut seen) = (vec![Vec::new(); combinations.len()], Vec::new());
        for kernel in combinations.iter().flat_map(Self::kernels) {
            if !seen.contains(&kernel) {
                let row: Vec<_> = combinations.iter().map(|combination| combination.coefficient(kernel)).collect();
                columns
                    .iter_mut()
                    .zip(RationalFunction::cleared(&row)?.0)
                    .for_each(|(column, entry)| column.push(entry));
                seen.push(kernel);
            }
        }
        Ok(columns)
    }

    /// As it stands, for reading it again.
    pub fn written(&self) -> Result<Expr> {
        let part =
            |(kernel, coefficient): &(Kernel, _)| Expr::product([kernel.factors()?, factors_of(coefficient)?].concat());
        Expr::sum(self.0.iter().map(part).collect::<Result<Vec<_>>>()?)
    }
}

pub(super) fn factors_of(function: &RationalFunction) -> Result<Vec<Expr>> {
    let powers = function.powers().iter().map(|(factor, power)| Expr::from_polynomial(factor)?.powi((*power).into()));
    powers.chain([Expr::from_polynomial(function.rest())]).collect()
}
