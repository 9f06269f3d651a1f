//! What its polynomial equation says of an algebraic function at a singular point of its other branches.

use crate::algebra::Dense;
use crate::error::Result;
use crate::expr::Expr;
use crate::expr::numeric::exact;
use crate::real::{Complex, Magnitude};

/// How many branches stay in some disc around `value` for all z in the box, if that can be shown. By Rouché's theorem
/// it is k where the k-th term of the polynomial outweighs all others on the circle. The branch that has this value in
/// the box is then bounded there, and analytic if it is alone.
pub(super) fn branches_near(curve: &[Vec<Expr>], z: &Complex, value: &Complex) -> Result<Option<usize>> {
    let bits = value.re.bits();
    let in_y = exact::equation(curve, bits)?.iter().map(|c| c.at(z)).collect::<Result<_>>()?;
    let local = Dense::new(in_y).shifted(value)?;
    let largest = value.magnitude().log2().clamp(0.0, 1e6) as i64;
    for size in largest - i64::from(bits) / 2..=largest {
        let terms: Vec<_> = (0..).zip(local.coefficients()).map(|(k, c)| c.clone().scaled(k * size)).collect();
        for (k, term) in terms.iter().enumerate().skip(1) {
            let others =
                terms[..k].iter().chain(&terms[k + 1..]).fold(Magnitude::zero(), |sum, c| sum + &c.magnitude());
            if term.re.least_magnitude().max(&term.im.least_magnitude()) > *others.as_float() {
                return Ok(Some(k));
            }
        }
    }
    Ok(None)
}
