//! The range of an axis, and round numbers along it.

use super::PlottedCurve;

/// Values that differ by a smaller share are drawn as equal.
const RESOLUTION: f64 = 1e-12;
/// The share of the range that is left free at each end.
const MARGIN: f64 = 0.03;

pub struct Axis {
    pub name: String,
    low: f64,
    high: f64,
    is_log: bool,
    /// Whether all the data are whole numbers, so that ticks should be.
    is_whole: bool,
}

impl Axis {
    /// `side` is 0 for x and 1 for y.
    pub fn around(curves: &[PlottedCurve], side: usize, is_log: bool, name: String) -> Self {
        let (mut low, mut high, mut is_whole) = (f64::INFINITY, f64::NEG_INFINITY, !is_log);
        for curve in curves {
            let mut values: Vec<_> = curve.drawn().map(|point| point[side]).collect();
            is_whole &= values.iter().all(|value| value.fract() == 0.0);
            if let Some((least, most)) = extent(&mut values, side == 1 && curve.is_line && !is_log) {
                (low, high) = (low.min(least), high.max(most));
            }
        }
        let margin = if high - low <= RESOLUTION * high.abs() + 1e-300 {
            (high.abs() / 10.0).max(1.0)
        } else if side == 1 || curves.iter().any(|curve| !curve.is_line) {
            (high - low) * MARGIN
        } else {
            // A function fills the width. This only keeps rounding from losing its ends.
            (high - low) * 1e-9
        };
        Self { name, low: low - margin, high: high + margin, is_log, is_whole }
    }

    /// From 0 at the start of the axis to 1 at its end.
    pub fn place(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    /// At most about `most` places along the axis, with their labels.
    pub fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        let decades = self.high - self.low;
        let ticks: Vec<_> = if !self.is_log {
            multiples(self.low, self.high, most, self.is_whole)
        } else if decades >= 2.5 || self.high.abs() > 300.0 {
            let label = |(exponent, text): (f64, String)| match exponent {
                -3.0..=4.0 => (exponent, 10f64.powi(exponent as i32).to_string()),
                _ => (exponent, format!("10^{text}")),
            };
            multiples(self.low, self.high, most, decades >= 2.5).into_iter().map(label).collect()
        } else if decades >= 1.0 {
            let round = (self.low.floor() as i32..=self.high as i32)
                .flat_map(|exponent| [1, 2, 5].map(|digit| format!("{digit}e{exponent}")));
            round.filter_map(|text| text.parse().ok()).map(|value: f64| (value.log10(), number(value, value))).collect()
        } else {
            let plain = multiples(10f64.powf(self.low), 10f64.powf(self.high), most, false);
            plain.into_iter().map(|(value, text)| (value.log10(), text)).collect()
        };
        ticks
            .into_iter()
            .map(|(value, text)| (self.place(value), text))
            .filter(|(place, _)| (0.0..=1.0).contains(place))
            .collect()
    }
}

/// The least and the greatest value; but a spike at a pole may be cut off, lest it flatten all the rest.
fn extent(values: &mut [f64], cuts_spikes: bool) -> Option<(f64, f64)> {
    values.sort_unstable_by(f64::total_cmp);
    let (least, most) = (*values.first()?, *values.last()?);
    let (low, high) = (values[values.len() / 20], values[values.len() - 1 - values.len() / 20]);
    let usual = high - low;
    if !cuts_spikes || usual == 0.0 || most - least < 8.0 * usual {
        return Some((least, most));
    }
    Some((least.max(low - usual / 2.0), most.min(high + usual / 2.0)))
}

/// The multiples of 1, 2 or 5 times a power of 10.
fn multiples(low: f64, high: f64, most: usize, is_whole: bool) -> Vec<(f64, String)> {
    let rough = ((high - low) / most as f64).max(if is_whole { 1.0 } else { 0.0 });
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= rough).unwrap_or(10.0 * power);
    let counts = (low / step).ceil() as i64..=(high / step).floor() as i64;
    counts.map(|count| count as f64 * step).map(|value| (value, number(value, step))).collect()
}

/// With just the digits that tell it from a neighbour one `step` away.
fn number(value: f64, step: f64) -> String {
    let exponent = |x: f64| (x.abs().log10() + 1e-9).floor() as i32;
    match exponent(step) {
        _ if value == 0.0 => "0".into(),
        last @ -4..=5 => format!("{value:.*}", (-last).max(0) as usize),
        last => format!("{value:.*e}", (exponent(value) - last).max(0) as usize),
    }
}
