//! An axis of whole numbers, which is logarithmic when its values lie far apart.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::report::text::grouped;

/// On a linear axis, values this many times smaller than the largest would look like zero.
const WIDEST_LINEAR_RATIO: f64 = 50.0;

#[derive(Clone)]
pub struct Axis {
    low: f64,
    high: f64,
    is_logarithmic: bool,
}

impl Axis {
    /// A linear axis from zero, with a little room above `high`.
    pub fn from_zero(high: f64) -> Self {
        Self { low: 0.0, high: (high * 1.04).max(1.0), is_logarithmic: false }
    }

    /// For counts, which may be zero.
    pub fn for_counts(counts: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = extremes(counts.map(|count| count.max(1.0)));
        if high / low < WIDEST_LINEAR_RATIO {
            return Self::from_zero(high);
        }
        Self { low: 10f64.powf(low.log10().floor()), high: high * 1.6, is_logarithmic: true }
    }

    /// For a sweep's values. A logarithmic axis suits them only if they are not evenly spaced.
    pub fn for_values(values: impl Iterator<Item = f64> + Clone) -> Self {
        let (low, high) = extremes(values.clone());
        let crowded = values.clone().filter(|value| *value <= low + (high - low) / 8.0).count();
        if low > 0.0 && high / low >= WIDEST_LINEAR_RATIO && 2 * crowded >= values.count() {
            return Self { low: low / 1.2, high: high * 1.2, is_logarithmic: true };
        }
        let margin = ((high - low) / 30.0).max(0.25);
        Self { low: low - margin, high: high + margin, is_logarithmic: false }
    }

    pub fn label(&self, quantity: &str) -> String {
        if self.is_logarithmic { format!("{quantity} (log scale)") } else { quantity.into() }
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let scaled =
            |value: f64| if self.is_logarithmic { value.max(self.low).ln() } else { value };
        let share = (scaled(*value) - scaled(self.low)) / (scaled(self.high) - scaled(self.low));
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let powers = (0..20).map(|power| 10f64.powi(power));
        let most = hint.max_num_points();
        if self.is_logarithmic {
            return powers
                .filter(|tick| (self.low..=self.high).contains(tick))
                .take(2 * most)
                .collect();
        }
        let mut spacings = powers.flat_map(|power| [power, 2.0 * power, 5.0 * power]);
        let Some(spacing) = spacings.find(|spacing| (self.high - self.low) / spacing < most as f64)
        else {
            return Vec::new();
        };
        let ticks = (0..most).map(|tick| ((self.low / spacing).ceil() + tick as f64) * spacing);
        ticks.filter(|tick| *tick <= self.high).collect()
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        format!("{}{}", if *value < 0.0 { "-" } else { "" }, grouped(value.abs() as u64))
    }
}
