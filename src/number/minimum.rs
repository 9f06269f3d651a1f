//! Where a bound with a free parameter is tightest.

/// Nearly the place of the least value of a convex function, within `reach` of `guess`.
pub fn minimise(function: impl Fn(f64) -> f64, guess: f64, reach: f64) -> f64 {
    let (mut low, mut high) = (guess - reach, guess + reach);
    while high - low > 0.01 {
        let (middle, step) = ((low + high) / 2.0, (high - low) / 64.0);
        if function(middle - step) < function(middle + step) { high = middle + step } else { low = middle - step }
    }
    low
}
