//! Bounds on ints, which prove overflow checks and comparisons needless.

use rpp_runtime::word::Primitive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

impl Range {
    pub const FULL: Self = Self::new(i64::MIN, i64::MAX);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// The results of an operation on ints that does not bail, and whether it never bails.
    pub fn apply(op: Primitive, a: Self, b: Self) -> (Self, bool) {
        let shift_count = b.within(Self::new(0, 63));
        let magnitude = |x: Self| x.low.unsigned_abs().max(x.high.unsigned_abs());
        match op {
            Primitive::Add => Self::corners(a, b, |x, y| x + y),
            Primitive::Sub => Self::corners(a, b, |x, y| x - y),
            Primitive::Mul => Self::corners(a, b, |x, y| x * y),
            Primitive::ShiftLeft if shift_count => Self::corners(a, b, |x, y| x << y),
            Primitive::ShiftRight if shift_count => Self::corners(a, b, |x, y| x >> y),
            Primitive::FloorDiv if b.low > 0 => Self::corners(a, b, i128::div_euclid),
            Primitive::TruncDiv if b.low > 0 => Self::corners(a, b, |x, y| x / y),
            Primitive::FloorMod if b.low > 0 => (Self::new(0, b.high - 1), true),
            Primitive::TruncMod if b.low > 0 => {
                (Self::new(if a.low < 0 { 1 - b.high } else { 0 }, b.high - 1), true)
            }
            Primitive::And if a.low >= 0 || b.low >= 0 => {
                let bounds = [a, b].into_iter().filter(|x| x.low >= 0).map(|x| x.high);
                (Self::new(0, bounds.min().unwrap_or(i64::MAX)), true)
            }
            Primitive::And | Primitive::Or | Primitive::Xor => {
                let bits = u64::BITS - magnitude(a).max(magnitude(b)).leading_zeros();
                let high = ((1i128 << bits) - 1).min(i64::MAX.into()) as i64;
                (Self::new(if a.low.min(b.low) < 0 { !high } else { 0 }, high), true)
            }
            _ => (Self::FULL, false),
        }
    }

    /// For an operation that is monotonic in each operand.
    fn corners(a: Self, b: Self, op: impl Fn(i128, i128) -> i128) -> (Self, bool) {
        let corners = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
        let results = corners.map(|(x, y)| op(x.into(), y.into()));
        let clamped = results.map(|x| x.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        let range = clamped.map(|x| Self::new(x, x)).into_iter().reduce(Self::hull);
        (range.unwrap_or(Self::FULL), clamped.map(i128::from) == results)
    }

    /// What is left of `self` if `self op other` holds; nothing if it cannot.
    pub fn assuming(self, op: Primitive, other: Self) -> Option<Self> {
        let Self { mut low, mut high } = self;
        match op {
            Primitive::Lt => high = high.min(other.high.checked_sub(1)?),
            Primitive::Le => high = high.min(other.high),
            Primitive::Gt => low = low.max(other.low.checked_add(1)?),
            Primitive::Ge => low = low.max(other.low),
            Primitive::Eq => (low, high) = (low.max(other.low), high.min(other.high)),
            Primitive::Ne if other.single() == Some(low) => low = low.checked_add(1)?,
            Primitive::Ne if other.single() == Some(high) => high = high.checked_sub(1)?,
            _ => {}
        }
        (low <= high).then_some(Self { low, high })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EDGES: [i64; 11] =
        [i64::MIN, i64::MIN + 1, -64, -2, -1, 0, 1, 3, 63, i64::MAX - 1, i64::MAX];

    impl Range {
        fn contains(self, number: i64) -> bool {
            (self.low..=self.high).contains(&number)
        }
    }

    fn exact(op: Primitive, x: i64, y: i64) -> Option<i64> {
        let (x, y) = (i128::from(x), i128::from(y));
        let count = (0..64).contains(&y).then_some(y);
        let floored =
            x.checked_rem(y).map(|rest| x / y - i128::from(rest != 0 && (rest < 0) != (y < 0)));
        let result = match op {
            Primitive::Add => x + y,
            Primitive::Sub => x - y,
            Primitive::Mul => x * y,
            Primitive::FloorDiv => floored?,
            Primitive::FloorMod => x - floored? * y,
            Primitive::TruncDiv => x.checked_div(y)?,
            Primitive::TruncMod => x.checked_rem(y)?,
            Primitive::ShiftLeft => x << count?,
            Primitive::ShiftRight => x >> count?,
            Primitive::And => x & y,
            Primitive::Or => x | y,
            _ => x ^ y,
        };
        result.try_into().ok()
    }

    #[test]
    fn ranges_hold_every_result() {
        use Primitive::*;
        let pairs = || EDGES.into_iter().flat_map(|x| EDGES.map(|y| (x, y)));
        let ranges = || pairs().filter(|(x, y)| x <= y).map(|(x, y)| Range::new(x, y));
        for op in [
            Add, Sub, Mul, FloorDiv, FloorMod, TruncDiv, TruncMod, ShiftLeft, ShiftRight, And, Or,
            Xor,
        ] {
            for (a, b) in ranges().flat_map(|a| ranges().map(move |b| (a, b))) {
                let (range, safe) = Range::apply(op, a, b);
                for (x, y) in pairs().filter(|&(x, y)| a.contains(x) && b.contains(y)) {
                    assert!(
                        exact(op, x, y).map_or(!safe, |result| range.contains(result)),
                        "{x} {op:?} {y}"
                    );
                }
            }
        }
    }
}
