//! Iteration: logarithms and exponentials of functions, after Piponi, and roots under composition.

use super::blocks::BlockKernel;
use super::compose::PowerTable;
use super::node::{Rule, Series, Shape};
use crate::algebra::{Scalar, ScalarSum};
use crate::cycles::Tracer;
use crate::error::{Error, Result};
use crate::number::by_squaring;

impl Series {
    /// The vector field whose flow for time 1 is this series, `z + O(z^2)`.
    pub fn flog(&self) -> Self {
        self.in_blocks(BlockKernel::Logarithm, Self::new(&[self], Julia(PowerTable::of(self))))
    }

    /// The flow of this vector field, `O(z^2)`, for the given time.
    pub fn flow(&self, time: &Scalar) -> Self {
        self.in_blocks(
            BlockKernel::Flow { time: time.clone() },
            Self::new(&[self], Lie { terms: vec![self.clone()], time: time.clone() }),
        )
    }

    pub fn iterate(&self, count: &Scalar) -> Result<Self> {
        let Some(count) = count.to_i64() else { return Ok(self.flog().flow(count)) };
        let base = if count < 0 { &self.revert()? } else { self };
        by_squaring(base, count.unsigned_abs(), Self::variable(), |inner, outer| outer.compose(inner))
    }

    /// The g = `z + O(z^2)` with `g(g(z))` equal to this series, solved for directly.
    pub fn fsqrt(&self) -> Result<Self> {
        Self::recursive(|root| {
            Ok(Self::new(&[self], SquareRoot { square: self.clone(), powers: PowerTable::of(root) }))
        })
    }

    /// Fails unless this is `slope*z + O(z^2)`.
    fn expect_start(&self, slope: i64, complaint: &str) -> Result<()> {
        for n in self.start()?.min(1)..=1 {
            if !self.at(n)?.sub(&Scalar::from(if n == 1 { slope } else { 0 }))?.vanishes()? {
                return Err(Error::domain(complaint));
            }
        }
        Ok(())
    }

    fn expect_tangent_to_identity(&self) -> Result<()> {
        self.expect_start(1, "flog, fsqrt and fractional iterates need a series z + O(z^2)")
            .map_err(|error| error.with_hint("move a fixed point with derivative 1 to the origin first"))
    }
}

/// Solves Julia's equation `L(f) = f' L`. For `f = z + a z^m + ...`, the coefficient n of L first
/// appears at the degree `n + m - 1`, with the factor `(n - m) a`.
struct Julia(PowerTable);

impl Rule for Julia {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        let f = self.0.base().clone();
        if n < 2 {
            return f.expect_tangent_to_identity().map(|()| Scalar::ZERO);
        }
        let m = own.known().first();
        if m == n {
            return f.at(n).and_then(|leading| Ok(if leading.vanishes()? { Scalar::ZERO } else { leading }));
        }
        let (degree, mut sum) = (n + m - 1, ScalarSum::default());
        for k in m..n {
            let known = own.at(k)?;
            if !known.is_zero() {
                let slope = f.at(degree - k + 1)?.mul(&(degree - k + 1).into())?;
                sum.add_product(&known, &slope.sub(&self.0.at(k, degree)?)?);
            }
        }
        sum.finish()?.div(&own.at(m)?.mul(&(n - m).into())?)
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.0.trace(tracer);
    }
}

/// The Lie series `z + sum(time^j terms[j-1])`, with the terms `(v d/dz)^j z / j!`.
struct Lie {
    terms: Vec<Series>,
    time: Scalar,
}

impl Rule for Lie {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        let field = self.terms[0].clone();
        if n < 2 {
            return field
                .expect_start(0, "fexp needs a series O(z^2), with no constant and no linear term")
                .map(|()| n.into());
        }
        let (mut sum, mut weight) = (ScalarSum::default(), Scalar::ONE);
        for j in 1..n {
            // For a field of order m, the term j has the order j(m - 1) + 1.
            if field.is_zero_through((n - 1) / j + 1)? {
                break;
            }
            if self.terms.len() < j as usize {
                let slope = self.terms[self.terms.len() - 1].derivative()?;
                self.terms.push(slope.mul(&field)?.scale(&Scalar::from(j).recip()?)?);
            }
            weight = weight.mul(&self.time)?;
            sum.add_product(&weight, &self.terms[j as usize - 1].at(n)?);
        }
        sum.finish()
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.terms.iter().for_each(|term| term.trace(tracer));
    }
}

/// The coefficient n of `g(g)` is `2 g[n]` plus terms in earlier coefficients.
struct SquareRoot {
    square: Series,
    powers: PowerTable,
}

impl Rule for SquareRoot {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        if n < 2 {
            return self.square.expect_tangent_to_identity().map(|()| n.into());
        }
        let mut earlier = ScalarSum::default();
        for k in 2..n {
            let known = own.at(k)?;
            if !known.is_zero() {
                earlier.add_product(&known, &self.powers.at(k, n)?);
            }
        }
        self.square.at(n)?.sub(&earlier.finish()?)?.div(&Scalar::from(2))
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Iteration)
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.square.trace(tracer);
        self.powers.trace(tracer);
    }
}
