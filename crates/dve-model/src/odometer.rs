//! Every combination of values from a list of ranges.

use crate::Interval;

/// Counts through the combinations, the last range fastest. No ranges make one empty combination.
#[derive(Clone, Debug)]
pub struct Odometer {
    ranges: Vec<Interval>,
    values: Vec<i32>,
    started: bool,
}

impl Odometer {
    pub fn new(ranges: impl IntoIterator<Item = Interval>) -> Odometer {
        let ranges: Vec<Interval> = ranges.into_iter().collect();
        Odometer { values: ranges.iter().map(|range| range.low).collect(), ranges, started: false }
    }

    /// The number of combinations, saturating.
    pub fn combinations(&self) -> u64 {
        self.ranges.iter().fold(1, |product, range| product.saturating_mul(range.count()))
    }

    pub fn advance(&mut self) -> Option<&[i32]> {
        if std::mem::replace(&mut self.started, true) {
            let wheel =
                (0..self.ranges.len()).rfind(|&at| self.values[at] < self.ranges[at].high)?;
            self.values[wheel] += 1;
            for at in wheel + 1..self.ranges.len() {
                self.values[at] = self.ranges[at].low;
            }
        }
        Some(&self.values)
    }
}
