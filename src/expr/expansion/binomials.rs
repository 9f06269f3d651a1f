//! Infinite products whose factors are powers of `1 + c z^(a k + b)`, which have methods of their own.

use super::expand::Expander;
use crate::algebra::{Scalar, Sparse};
use crate::error::{Attempt, Result};
use crate::expr::{Expr, Iterated, Operation, Symbol};
use crate::series::{Binomials, Series};

/// So many factors may come before all are `1 + O(z)`.
const LONGEST_HEAD: i64 = 64;

impl Expander {
    /// The series of an infinite product of that kind.
    pub(super) fn binomials(&mut self, iterated: &Iterated) -> Result<Option<Series>> {
        if iterated.operation != Operation::Product {
            return Ok(None);
        }
        let Some(all) = self.progressions(iterated, 0).attempt()?.flatten() else { return Ok(None) };
        // With alternating signs, each progression is two.
        let head = all.iter().map(|factor| (2 * (factor.step - factor.first) / factor.step).max(0)).max();
        let (head, all) = match head {
            _ if all.iter().all(|factor| factor.first > 0) => (0, Some(all)),
            Some(head @ ..=LONGEST_HEAD) => (head, self.progressions(iterated, head).attempt()?.flatten()),
            _ => (0, None),
        };
        let Some(all) = all.filter(|all| all.iter().all(|factor| factor.first > 0)) else { return Ok(None) };
        let tail = Series::product_of_binomials(all)?;
        (0..head).try_fold(tail, |product, offset| product.mul(&self.expand(&iterated.term_at(offset)?)?)).map(Some)
    }

    /// The factors from an offset on. Their first degrees need not be positive.
    fn progressions(&mut self, iterated: &Iterated, offset: i64) -> Result<Option<Vec<Binomials>>> {
        let (index, from) = (&iterated.index, iterated.from.plus(offset)?);
        let mut all = Vec::new();
        for (base, exponent) in iterated.term.factors().iter().map(Expr::split_power) {
            let [one, monomial] = base.terms() else { return Ok(None) };
            let at_first = monomial.substitute(index, &from)?;
            let ratio = ratio_of_neighbours(monomial, index)?.filter(|_| one.is_one() && !self.varies(&exponent));
            let Some(ratio) = ratio else { return Ok(None) };
            let (Some((first, scale)), Some((step @ 1.., sign))) = (self.monomial(&at_first)?, self.monomial(&ratio)?)
            else {
                return Ok(None);
            };
            let period = match sign.to_i64() {
                Some(1) => 1,
                Some(-1) => 2,
                _ => return Ok(None),
            };
            for class in 0..period {
                let member = Expr::from(index.clone()).mul(&Expr::int(period))?.add(&from.plus(class)?)?;
                let exponent = exponent.substitute(index, &member)?.polynomial_terms(index)?;
                let is_plain = |(n, c): &(i64, Scalar)| *n >= 0 && !c.has_floats();
                let Some(exponent) = exponent.filter(|exponent| exponent.terms().iter().all(is_plain)) else {
                    return Ok(None);
                };
                let [first, step] = [Sparse::exponent(step, class, first)?, Sparse::exponent(step, period, 0)?];
                all.push(Binomials { scale: scale.mul(&sign.powi(class)?)?, first, step, exponent });
            }
        }
        Ok(Some(all))
    }

    fn monomial(&mut self, expr: &Expr) -> Result<Option<(i64, Scalar)>> {
        Ok(match self.expand(expr)?.as_polynomial().map(Sparse::terms) {
            Some([only]) if !only.1.has_floats() => Some(only.clone()),
            _ => None,
        })
    }
}

/// What a product of powers is multiplied by when the index grows by 1, if that is a whole power of each base.
fn ratio_of_neighbours(monomial: &Expr, index: &Symbol) -> Result<Option<Expr>> {
    let mut ratio = Expr::int(1);
    for (base, exponent) in monomial.factors().iter().filter(|factor| factor.has(index)).map(Expr::split_power) {
        let slope = exponent.substitute(index, &Expr::from(index.clone()).plus(1)?)?.sub(&exponent)?.to_number()?;
        match slope.and_then(|slope| slope.to_i64()) {
            Some(slope) if !base.has(index) => ratio = ratio.mul(&base.powi(slope)?)?,
            _ => return Ok(None),
        }
    }
    Ok(Some(ratio))
}
