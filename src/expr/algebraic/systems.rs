//! Systems of equations: linear ones by elimination, and polynomial ones by substitution, factors and resultants.

use super::solve::{any, roots};
use super::var_of;
use crate::algebra::{Dense, Echelon, Polynomial, Ring, Scalar, Var};
use crate::budget;
use crate::error::{Error, Fault, Result};
use crate::expr::{Expr, Symbol};

/// A value for each unknown. One that is left free stands for itself, and only such ones occur in the values.
type SystemSolution = Vec<Expr>;

/// Where all the forms are 0.
pub fn solve_linear(forms: &[Expr], unknowns: &[Symbol]) -> Result<SystemSolution> {
    let unknowns = Unknowns(unknowns);
    let rows = forms.iter().zip(1..).map(|(form, number)| {
        unknowns.row(form)?.ok_or_else(|| {
            Error::domain(format!("equation {number} is not linear in the unknowns"))
                .with_hint("`solutions` lists those of polynomial equations")
        })
    });
    match unknowns.solve_rows(rows.collect::<Result<_>>()?)? {
        Some(solution) if unknowns.is_defined_at(forms, &solution)? => Ok(solution),
        _ => Err(Error::domain("the equations have no solution")),
    }
}

/// All the points at which the forms are defined and 0.
pub fn solutions(forms: &[Expr], unknowns: &[Symbol]) -> Result<Vec<SystemSolution>> {
    let unknowns = Unknowns(unknowns);
    if let Some(found) = unknowns.solve_if_linear(forms)? {
        let has_pole = any(&found, |solution| Ok(!unknowns.is_defined_at(forms, solution)?))?;
        return Ok(if has_pole { Vec::new() } else { found });
    }
    let mut distinct = Vec::<SystemSolution>::new();
    for candidate in unknowns.candidates(forms)? {
        let Some(values) = unknowns.at(forms, &candidate)? else { continue };
        if !unknowns.is_defined_at(forms, &candidate)? {
            continue;
        }
        // A solution may be a special case of one with free unknowns.
        let covers = |general: &SystemSolution, special: &SystemSolution| match unknowns.at(general, special)? {
            Some(values) => any(values.iter().zip(special), |(a, b)| Ok(!a.equals(b)?)).map(|differs| !differs),
            None => Ok(false),
        };
        if !any(&values, |value| Ok(!value.vanishes()?))? && !any(&distinct, |known| covers(known, &candidate))? {
            distinct.push(candidate);
        }
    }
    Ok(distinct)
}

struct Unknowns<'a>(&'a [Symbol]);

impl Unknowns<'_> {
    fn count_in(&self, expr: &Expr) -> usize {
        expr.symbols().iter().filter(|symbol| self.0.contains(symbol)).count()
    }

    /// The coefficients of a linear form, and its constant last.
    fn row(&self, form: &Expr) -> Result<Option<Vec<Scalar>>> {
        let normal = form.normal()?;
        let (fraction, mut row) = (normal.to_fraction(), Vec::new());
        let mut rest = fraction.numer.clone();
        for unknown in self.0 {
            let mut parts = [Polynomial::ZERO, Polynomial::ZERO];
            for (power, coefficient) in rest.coefficients(&var_of(unknown)?) {
                let Some(part) = parts.get_mut(power as usize) else { return Ok(None) };
                *part = coefficient;
            }
            let [constant, slope] = parts;
            rest = constant;
            row.push(slope);
        }
        row.push(rest);
        let mut atoms = row.iter().chain([&fraction.denom]).flat_map(Polynomial::vars).filter_map(Var::origin::<Expr>);
        Ok(atoms.all(|atom| self.count_in(atom) == 0).then(|| row.iter().cloned().map(Scalar::from).collect()))
    }

    fn solve_rows(&self, mut rows: Vec<Vec<Scalar>>) -> Result<Option<SystemSolution>> {
        rows.push(vec![Scalar::ZERO; self.0.len() + 1]);
        // A column that depends on others stands for a free unknown, or for 1 if it is the last.
        let (mut values, mut bound) = (vec![Vec::new(); self.0.len()], Vec::new());
        for (place, column) in Echelon::new(&rows)?.columns.into_iter().enumerate() {
            let free = self.0.get(place).map_or(Ok(Scalar::ONE), |unknown| Expr::from(unknown.clone()).normal())?;
            match column {
                None if place == self.0.len() => return Ok(None),
                None => bound.push(place),
                Some(multiples) => {
                    for (&other, multiple) in bound.iter().zip(multiples) {
                        values[other].push((multiple.neg()?, free.clone()));
                    }
                    values.get_mut(place).into_iter().for_each(|own| own.push((Scalar::ONE, free.clone())));
                }
            }
        }
        values
            .iter()
            .map(|terms| Expr::from_scalar(&Scalar::dot(terms.iter().map(|(a, b)| (a, b)))?).map(Some))
            .collect()
    }

    fn solve_if_linear(&self, forms: &[Expr]) -> Result<Option<Vec<SystemSolution>>> {
        let rows = forms.iter().map(|form| self.row(form)).collect::<Result<Option<Vec<_>>>>()?;
        rows.map(|rows| Ok(self.solve_rows(rows)?.into_iter().collect())).transpose()
    }

    /// A divisor may cancel in the normal form, or when one unknown is put in before another.
    fn is_defined_at(&self, forms: &[Expr], point: &SystemSolution) -> Result<bool> {
        let divisors = forms.iter().flat_map(Expr::divisors).filter(|divisor| self.count_in(divisor) > 0);
        let values = self.at(&divisors.collect::<Vec<_>>(), point)?;
        values.map_or(Ok(false), |values| any(values, |value| value.vanishes()).map(|is_pole| !is_pole))
    }

    /// Nothing if one of the forms has a pole there.
    fn at(&self, forms: &[Expr], point: &SystemSolution) -> Result<Option<Vec<Expr>>> {
        let value = |form: &Expr| {
            let mut pairs = self.0.iter().zip(point);
            pairs.try_fold(form.clone(), |form, (unknown, value)| form.substitute(unknown, value))?.expand()
        };
        match forms.iter().map(value).collect::<Result<_>>() {
            Err(error) if error.fault() == Fault::DivisionByZero => Ok(None),
            values => values.map(Some),
        }
    }

    /// Every solution is among these, or is a special case of one.
    fn candidates(&self, forms: &[Expr]) -> Result<Vec<SystemSolution>> {
        budget::check()?;
        let mut numerators = Vec::new();
        for form in forms {
            let numerator = Expr::from_polynomial(&form.exact_normal()?.to_fraction().numer)?;
            match (numerator.vanishes()?, self.count_in(&numerator)) {
                (true, _) => {}
                (false, 0) => return Ok(Vec::new()),
                (false, _) => numerators.push(numerator),
            }
        }
        if let Some(found) = self.solve_if_linear(&numerators)? {
            return Ok(found);
        }
        let mut found = Vec::new();
        for partial in budget::deeper(|| self.partial_solutions(&numerators))? {
            let Some(rest) = self.at(&numerators, &partial)? else { continue };
            for completion in budget::deeper(|| self.candidates(&rest))? {
                found.extend(self.at(&partial, &completion)?);
            }
        }
        Ok(found)
    }

    /// Cases that cover all solutions. Each fixes one unknown or more.
    fn partial_solutions(&self, forms: &[Expr]) -> Result<Vec<SystemSolution>> {
        let mut pivots = Vec::new();
        for (index, form) in forms.iter().enumerate() {
            for (place, unknown) in self.0.iter().enumerate().filter(|(_, unknown)| form.has(unknown)) {
                let Some(polynomial) = form.dense_in(unknown)?.filter(|found| found.degree() > 0) else { continue };
                let leading = Expr::from_scalar(&polynomial.leading())?;
                let is_hard = polynomial.degree() > 1 && self.count_in(form) > 1;
                pivots.push(((is_hard, self.count_in(&leading), polynomial.degree()), index, place, polynomial));
            }
        }
        let Some((_, index, place, pivot)) = pivots.into_iter().min_by_key(|(cost, ..)| *cost) else {
            return Err(Error::domain("the equations are not rational in the unknowns"));
        };
        let (form, unknown, others) = (&forms[index], &self.0[place], [&forms[..index], &forms[index + 1..]].concat());
        let instead = |new: &[Expr]| self.candidates(&[new, &others].concat());
        let fixing = |value: Expr| {
            let mut partial: SystemSolution = self.0.iter().cloned().map(Expr::from).collect();
            partial[place] = value;
            partial
        };
        if pivot.degree() == 1 {
            let (offset, slope) = (Expr::from_scalar(&pivot.coefficient(0))?, Expr::from_scalar(&pivot.leading())?);
            return Ok([vec![fixing(offset.neg()?.div(&slope)?)], instead(&[slope, offset])?].concat());
        } else if self.count_in(form) == 1 {
            return Ok(roots(form, &Expr::int(0), unknown)?.into_iter().map(fixing).collect());
        }
        let factors = form.irreducible_factors()?;
        if !matches!(factors[..], [(_, 1)]) {
            return Ok(factors.into_iter().map(|(factor, _)| instead(&[factor])).collect::<Result<Vec<_>>>()?.concat());
        }
        self.candidates(&eliminated(unknown, &pivot, &others)?)
    }
}

/// Consequences of the forms and an irreducible pivot that are free of the unknown. At least one is not 0.
fn eliminated(unknown: &Symbol, pivot: &Dense<Scalar>, forms: &[Expr]) -> Result<Vec<Expr>> {
    let mut consequences = Vec::new();
    for form in forms {
        let consequence = match form.dense_in(unknown)? {
            Some(other) if other.degree() > 0 => Expr::from_scalar(&pivot.resultant(&other)?)?,
            Some(other) => Expr::from_scalar(&other.leading())?,
            None => continue,
        };
        consequences.extend((!consequence.vanishes()?).then_some(consequence));
    }
    if consequences.is_empty() {
        return Err(Error::not_supported("a family of solutions that is not linear in any unknown")
            .with_hint("name fewer unknowns, so that the others are parameters"));
    }
    Ok(consequences)
}
