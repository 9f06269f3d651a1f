//! The radius of convergence that the first coefficients of a series suggest.

use rug::Float;

use crate::number::gcd;
use crate::real::magnitude::log2;

/// How many ratios Richardson's extrapolation takes.
const ORDER: usize = 24;

pub enum EstimatedRadius {
    Zero,
    /// A value, and how many of its bits agree with that from half of the coefficients.
    Near(Float, f64),
    Infinite,
}

/// The coefficients should have some 500 bits. Nothing if they show no trend.
pub fn radius(coefficients: &[Float]) -> Option<EstimatedRadius> {
    let count = coefficients.len();
    if coefficients[count / 4..].iter().all(Float::is_zero) {
        return Some(EstimatedRadius::Infinite);
    }
    let [early, middle, late] = [count / 4, count / 2, count].map(|end| slope(&coefficients[..end]));
    // Against a finite radius, the slope keeps moving as the logarithm of n does.
    let (first, second) = (middle? - early?, late? - middle?);
    let by_ratios = [count / 2, count].map(|end| extrapolated(&coefficients[..end]));
    let agreement = |rough: &Float, fine: &Float| (log2(fine) - log2(&Float::with_val(64, rough - fine))).min(100.0);
    if let [Some(rough), Some(fine)] = &by_ratios
        && agreement(rough, fine) > 20.0
        && (log2(fine) + late?).abs() < 0.5
    {
        return Some(EstimatedRadius::Near(fine.clone(), agreement(rough, fine)));
    }
    if second.abs() > 0.06 && second / first > 0.83 {
        return Some(if second > 0.0 { EstimatedRadius::Zero } else { EstimatedRadius::Infinite });
    }
    // A factor n^a adds a multiple of 1/n to the slope, and exp(sqrt(n)) one that halves more slowly.
    let shrink = if first.abs() > 1e-9 { (second / first).clamp(0.5, 0.83) } else { 0.5 };
    let rest = shrink / (1.0 - shrink);
    let [rough, fine] = [middle? + rest * first, late? + rest * second].map(|slope| Float::with_val(64, -slope).exp2());
    let bits = agreement(&rough, &fine).min(-(rest * second).abs().log2() + 2.0).min(10.0);
    (bits > 3.0).then_some(EstimatedRadius::Near(fine, bits))
}

/// The growth in bits per index, between the peaks of the second and the last quarter.
fn slope(coefficients: &[Float]) -> Option<f64> {
    let count = coefficients.len();
    let mut slope = 0.0;
    // Which coefficient is the peak depends on the slope that is taken out.
    for _ in 0..4 {
        let peak = |range: std::ops::Range<usize>| {
            let points = range.filter(|&n| !coefficients[n].is_zero()).map(|n| (n as f64, log2(&coefficients[n])));
            points.max_by(|a, b| (a.1 - slope * a.0).total_cmp(&(b.1 - slope * b.0)))
        };
        let (early, late) = (peak(count / 4..count / 2)?, peak(count * 3 / 4..count)?);
        slope = (late.1 - early.1) / (late.0 - early.0);
    }
    Some(slope)
}

/// The limit of the ratios of coefficients 12 steps apart, so that a short period does not matter.
fn extrapolated(coefficients: &[Float]) -> Option<Float> {
    let support: Vec<_> =
        (coefficients.len() / 2..coefficients.len()).filter(|&n| !coefficients[n].is_zero()).collect();
    let spacing = support.windows(2).fold(0, |spacing, pair| gcd(spacing, (pair[1] - pair[0]) as u64)) as usize;
    let stride = if spacing > 0 && 12 % spacing != 0 { spacing } else { 12 };
    let indices: Vec<_> = (stride..=*support.last()?)
        .rev()
        .step_by(stride)
        .take(ORDER.min(coefficients.len() / stride * 2 / 3))
        .collect();
    let bits = coefficients[0].prec();
    let mut limit = Float::new(bits);
    // Lagrange's polynomial in 1/n, at 0.
    for &n in &indices {
        let ratio = Float::with_val(bits, &coefficients[n - stride] / &coefficients[n]).abs().ln();
        limit += indices.iter().filter(|&&m| m != n).fold(ratio, |term, &m| term * n / (n as i64 - m as i64));
    }
    Some((limit / stride).exp()).filter(Float::is_normal)
}
