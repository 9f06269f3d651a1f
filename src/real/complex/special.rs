//! The gamma function, Riemann's zeta function and Lambert's W of complex balls.

use std::f64::consts::{FRAC_PI_2, LN_2};

use rug::Integer;

use crate::algebra::{Dense, Ring};
use crate::budget;
use crate::error::{Error, Result};
use crate::number::Elementary::{Exp, Log, Sin};
use crate::real::continuation::{ComplexFraction, EXACT_BITS, Germ, LocalSolutions};
use crate::real::estimate::chebyshev_weights;
use crate::real::refine::allow_precision;
use crate::real::{Ball, Complex, Magnitude};

/// Up to this modulus, gamma and zeta have complex digits.
const LARGEST_ARGUMENT: f64 = 1e6;

impl ComplexFraction {
    /// Euler's integral up to a cut c is `c^s exp(-c)/s` times the solution of `x y'' + (s + 1 - x) y' = y` at c.
    pub fn gamma(&self, bits: u32) -> Result<Complex> {
        // The value is so much smaller than the integrand.
        let nats =
            f64::from(bits) * LN_2 + FRAC_PI_2 * self.value(64).expect_moderate("gamma")?.im.mid().to_f64().abs();
        let working = allow_precision(nats / LN_2 + 64.0)?;
        let (s, exact) = (self.value(working), working.max(EXACT_BITS));
        if s.radius() > Magnitude::power_of_two(-3) {
            return Ok(Complex::unbounded_at(bits));
        }
        let cut = Complex::from(Ball::small(Ball::gamma_cut(s.re.mid().to_f64(), nats), working));
        let scale = Complex::from(Ball::integer(&self.denom, exact));
        let slope = Dense::linear(-&scale, &self.numer + &scale);
        let equation = [Dense::constant(-&scale), slope, Dense::linear(scale, Complex::int(0))];
        let series = LocalSolutions::power_series(0, vec![Complex::int(1)]);
        let sum = Germ::new(&equation, series, working).value(&cut.clone().into(), &[])?;
        let sum = (&sum / &s).widened(&cut.re.recip().scaled(1).magnitude());
        Ok((&sum * &(&(&s * &cut.apply(Log)?) - &cut).apply(Exp)?).with_bits(bits))
    }
}

impl Complex {
    fn expect_moderate(&self, function: &str) -> Result<&Self> {
        if self.is_real() || self.center().magnitude().log2() < LARGEST_ARGUMENT.log2() {
            return Ok(self);
        }
        Err(Error::too_large(format_args!("a complex argument of {function} beyond {LARGEST_ARGUMENT:e}")))
    }

    pub fn gamma(&self) -> Result<Self> {
        if self.is_real() {
            self.re.gamma().map(Self::from)
        } else {
            ComplexFraction::from(self.clone()).gamma(self.re.bits())
        }
    }

    /// By the alternating series, and on the left by the functional equation.
    pub fn zeta(&self) -> Result<Self> {
        let (bits, one) = (self.re.bits(), Self::from(self.re.constant(1)));
        let mirror = &one - self.expect_moderate("zeta")?;
        if self.radius() > Magnitude::power_of_two(-3) {
            return Ok(Self::unbounded_at(bits));
        } else if *self.re.mid() >= 0.25 {
            return Ok(&self.alternating_zeta()? / &(&one - &one.clone().scaled(1).pow(&mirror)?));
        }
        let pi = Self::from(Ball::pi(bits)?);
        let factor = &(&pi * self).scaled(-1).apply(Sin)? / &pi.scaled(1).pow(&mirror)?;
        let mirrored = if mirror.is_real() { mirror.re.zeta()?.into() } else { mirror.zeta()? };
        (&(&factor * &mirror.gamma()?).scaled(1) * &mirrored).in_range()
    }

    /// `1 - 2^-s + 3^-s - ···` for a real part x of at least 1/8. Its terms are moments of a measure, so Chebyshev weights
    /// leave an error below `gamma(x)/|gamma(s)|` over their total (Borwein, "An efficient algorithm for the Riemann
    /// zeta function"). By Euler's product that is below `(1 + 8|y|) exp(pi |y|/2)`. Unlike MPFR, it can be interrupted.
    fn alternating_zeta(&self) -> Result<Self> {
        let height = self.im.magnitude();
        let error =
            (height.clone() * &Magnitude::above(1.6)).exp() * &(height * &Magnitude::above(8) + &Magnitude::above(1));
        let (count, working) = ((u64::from(self.re.bits()) + error.log2() as u64) * 2 / 5 + 4, self.re.bits() + 32);
        let (s, mut sum) = (self.with_bits(working), Self::from(Ball::small(0, working)));
        let total = chebyshev_weights(count)
            .try_fold(Integer::new(), |total, weight| budget::check().map(|()| total + weight))?;
        let mut rest = total.clone();
        for (k, weight) in (1..=count).zip(chebyshev_weights(count)) {
            budget::check()?;
            budget::progress(k, count);
            rest -= weight;
            let term = &Self::from(Ball::integer(&rest, working)) / &Self::from(s.re.constant(k as i64)).pow(&s)?;
            sum = if k % 2 == 1 { &sum + &term } else { &sum - &term };
        }
        let im = if self.is_real() { sum.im } else { sum.im.widened(&error) };
        Ok(&Self { re: sum.re.widened(&error), im } / &Ball::integer(&total, working).into())
    }

    /// The principal branch, from above on its cut. For a number above the real axis or on that cut, it is the one
    /// solution whose imaginary part is between 0 and pi; and any that is near 0 or the positive axis is on it.
    pub(super) fn lambert_w(&self) -> Result<Self> {
        if self.im.is_negative() {
            return Ok(self.conjugate().lambert_w()?.conjugate());
        }
        let (bits, one) = (self.re.bits(), Self::from(self.re.constant(1)));
        let near_branch = (&(self * &one.apply(Exp)?) + &one).scaled(1);
        let mut w = match self.magnitude().log2() {
            _ if near_branch.magnitude().log2() < 2.0 && self.re.is_negative() => {
                let root = near_branch.center().pow_rational(&(1, 2).into())?;
                &(&root / &(&one + &(&root / &Self::int(3)))) - &one
            }
            ..2.0 if !self.re.is_negative() => (&one + self).apply(Log)?.scaled(-1),
            _ => self.center().apply(Log)?,
        };
        // The value and the slope of `w - z exp(-w)`.
        let step = |w: &Self| {
            let image = self * &(-w).apply(Exp)?;
            Ok::<_, Error>((w - &image, &one + &image))
        };
        for _ in 0..64 + bits.ilog2() {
            budget::check()?;
            w = w.center();
            let (value, slope) = step(&w)?;
            let change = &value / &slope;
            if change.excludes_zero() {
                w = &w - &change;
                continue;
            }
            // Krawczyk's test: Newton's map with a fixed slope takes this box into itself.
            let around = w.widened(&(change.magnitude() * &Magnitude::above(4)));
            let contracts = (&one - &(&step(&around)?.1 / &slope)).magnitude().log2() < -2.0;
            let is_above = (self.is_real() || self.im.is_positive())
                && around.im.is_positive()
                && around.im.upper() < Ball::pi(bits)?.lower();
            let is_principal =
                is_above || around.norm().upper() < 1 || around.re.is_positive() && around.im.magnitude().log2() < 0.0;
            return Ok(if contracts && is_principal && change.is_bounded() {
                around
            } else {
                Self::unbounded_at(bits)
            });
        }
        Ok(Self::unbounded_at(bits))
    }
}
