//! Images of products and quotients, from the first term of the exact series on.

use super::way::{Reduction, Way, rational};
use crate::algebra::{Scalar, Sparse};
use crate::cycles::Tracer;
use crate::error::Result;
use crate::kernels::Convolution;
use crate::number::Number;
use crate::series::node::Ratio;
use crate::series::{Series, context};

/// A rational function up to this degree can jump, at the cost of about so many steps for each of its terms.
const LONGEST_JUMPING: i64 = 1 << 20;
const STEPS_PER_JUMP: i64 = 200;

pub struct ProductImage {
    exact: [Series; 2],
    images: [Series; 2],
    convolution: Convolution,
}

impl ProductImage {
    pub fn new(exact: [Series; 2], reduction: &Reduction) -> Self {
        let images = exact.each_ref().map(|factor| reduction.image(factor));
        Self { exact, images, convolution: Convolution::modulo(&reduction.modulus) }
    }
}

impl Way for ProductImage {
    fn next(&mut self, n: i64, _: &Series) -> Result<Number> {
        for (image, other) in self.images.iter().zip(self.exact.iter().rev()) {
            let order = other.known().first();
            image.fill(n - order)?;
        }
        let [left, right] = &self.images;
        rational(&self.convolution.at(n, &left.known(), &right.known(), context::settled())?).cloned()
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.exact.iter().chain(&self.images).for_each(|series| series.trace(tracer));
    }
}

pub struct QuotientImage {
    exact: Series,
    numer: Series,
    denom: Series,
    /// The order of the denominator.
    order: i64,
    /// Its leading residue as last read, and the inverse of that.
    leading: (Number, Number),
    jumps: i64,
    reduction: Reduction,
    convolution: Convolution,
}

impl QuotientImage {
    pub fn new(exact: &Series, numer: &Series, denom: &Series, reduction: &Reduction) -> Result<Self> {
        let order = numer.start()? - exact.start()?;
        // A factor that the modulus cannot invert may be common to all coefficients of both.
        let leading = denom.at(order)?;
        let is_unit = reduction.residue(&leading).is_ok_and(|leading| reduction.modulus.inverse(&leading).is_some());
        let image =
            |part: &Series| Ok(reduction.image(&if is_unit { part.clone() } else { part.scale(&leading.recip()?)? }));
        let (numer, denom): (Result<_>, Result<_>) = (image(numer), image(denom));
        Ok(Self {
            exact: exact.clone(),
            numer: numer?,
            denom: denom?,
            order,
            leading: (Number::ONE, Number::ONE),
            jumps: 0,
            reduction: reduction.clone(),
            convolution: Convolution::modulo(&reduction.modulus),
        })
    }
}

impl Way for QuotientImage {
    fn next(&mut self, n: i64, own: &Series) -> Result<Number> {
        let (degree, modulus) = (n + self.order, &self.reduction.modulus);
        let (numer, leading) = (self.numer.residue(degree)?, self.denom.residue(self.order)?);
        if leading != self.leading.0 {
            let inverse = modulus.inverse(&leading).ok_or_else(|| self.reduction.cannot_invert())?;
            self.leading = (leading, inverse);
        }
        let first = self.exact.known().first();
        self.denom.fill(degree - first)?;
        let earlier = self.convolution.at(degree, &self.denom.known(), &own.known(), context::settled())?;
        Ok(modulus.mul(&(&numer - rational(&earlier)?), &self.leading.1))
    }

    fn jump(&mut self, n: i64) -> Result<Option<Number>> {
        let Some(Ratio { numer, denom }) = self.exact.as_ratio() else { return Ok(None) };
        let (start, inverse) = (self.exact.start()?, denom.terms()[0].1.recip()?);
        let degree = (numer.degree().unwrap_or(start) - start).max(denom.degree().unwrap_or(0));
        self.jumps += 1;
        if degree > LONGEST_JUMPING || self.jumps * STEPS_PER_JUMP * (degree + 1) > n - start {
            return Ok(None);
        }
        let residues = |part: &Sparse, first: i64| -> Result<Vec<_>> {
            let residue = |n| self.reduction.residue(&part.get(n).unwrap_or(&Scalar::ZERO).mul(&inverse)?);
            (first..=first + degree).map(residue).collect()
        };
        self.reduction.modulus.far_residue(residues(numer, start)?, residues(denom, 0)?, (n - start) as u64).map(Some)
    }

    fn trace(&self, tracer: &mut Tracer) {
        [&self.exact, &self.numer, &self.denom].iter().for_each(|series| series.trace(tracer));
    }
}
