//! Primitives on ints. Those without checks also serve bools and atoms.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use rpp_runtime::word::Primitive;

use super::function::Lowering;
use crate::ssa::{Range, Val};

/// An operand, with what is known of it.
#[derive(Clone, Copy)]
struct Int(clif::Value, Range);

impl Lowering<'_> {
    pub fn compare_ints(&mut self, op: Primitive, left: Val, right: Val) -> clif::Value {
        let condition = match op {
            Primitive::Eq => IntCC::Equal,
            Primitive::Ne => IntCC::NotEqual,
            Primitive::Lt => IntCC::SignedLessThan,
            Primitive::Le => IntCC::SignedLessThanOrEqual,
            Primitive::Gt => IntCC::SignedGreaterThan,
            _ => IntCC::SignedGreaterThanOrEqual,
        };
        let (left, right) = (self.payload(left), self.payload(right));
        self.b.ins().icmp(condition, left, right)
    }

    pub fn int_arithmetic(
        &mut self,
        op: Primitive,
        left: Val,
        right: Val,
        bail: Option<clif::Block>,
    ) -> clif::Value {
        use Primitive::*;
        let [left, right] =
            [left, right].map(|value| Int(self.payload(value), self.function.values[value].range));
        let (x, y) = (left.0, right.0);
        match (op, bail) {
            (And, _) => self.b.ins().band(x, y),
            (Or, _) => self.b.ins().bor(x, y),
            (Xor, _) => self.b.ins().bxor(x, y),
            (Add, None) => self.b.ins().iadd(x, y),
            (Sub, None) => self.b.ins().isub(x, y),
            // These become one address computation, which is quicker than a product.
            (Mul, None) if let Some(factor @ (3 | 5 | 9)) = right.1.single() => {
                let shifted = self.b.ins().ishl_imm_u(x, i64::from(factor.ilog2()));
                self.b.ins().iadd(x, shifted)
            }
            (Mul, None) => self.b.ins().imul(x, y),
            (Add, Some(bail)) if left.1.single().is_some() => {
                self.checked_sum(op, right, left, bail)
            }
            (Add | Sub, Some(bail)) => self.checked_sum(op, left, right, bail),
            (Mul, Some(bail)) => {
                let (product, overflow) = self.b.ins().smul_overflow(x, y);
                self.leave_if(overflow, bail);
                product
            }
            (ShiftLeft | ShiftRight, _) => self.shift(op, x, right, bail),
            (FloorDiv | FloorMod | TruncDiv | TruncMod, _) => self.divide(op, left, right, bail),
            _ => unreachable!("{op:?} is no arithmetic on ints"),
        }
    }

    /// Cranelift does not branch on the overflow flag directly, so where the sign of the step is
    /// known, a comparison is cheaper.
    fn checked_sum(
        &mut self,
        op: Primitive,
        Int(x, _): Int,
        Int(y, step): Int,
        bail: clif::Block,
    ) -> clif::Value {
        let adding = op == Primitive::Add;
        let (result, overflow) = if step.low >= 0 || step.high <= 0 {
            let result = if adding { self.b.ins().iadd(x, y) } else { self.b.ins().isub(x, y) };
            let rising = adding == (step.low >= 0);
            let wrapped = if rising { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
            (result, self.b.ins().icmp(wrapped, result, x))
        } else if adding {
            self.b.ins().sadd_overflow(x, y)
        } else {
            self.b.ins().ssub_overflow(x, y)
        };
        self.leave_if(overflow, bail);
        result
    }

    fn shift(
        &mut self,
        op: Primitive,
        x: clif::Value,
        Int(count, range): Int,
        bail: Option<clif::Block>,
    ) -> clif::Value {
        if let Some(bail) = bail.filter(|_| !range.within(Range::new(0, 63))) {
            let too_far = self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, count, 63);
            self.leave_if(too_far, bail);
        }
        if op == Primitive::ShiftRight {
            return self.b.ins().sshr(x, count);
        }
        let shifted = self.b.ins().ishl(x, count);
        if let Some(bail) = bail {
            let back = self.b.ins().sshr(shifted, count);
            let lost = self.b.ins().icmp(IntCC::NotEqual, back, x);
            self.leave_if(lost, bail);
        }
        shifted
    }

    fn divide(
        &mut self,
        op: Primitive,
        Int(x, dividend): Int,
        Int(y, divisor): Int,
        bail: Option<clif::Block>,
    ) -> clif::Value {
        use Primitive::*;
        let floored = matches!(op, FloorDiv | FloorMod);
        let remainder = matches!(op, FloorMod | TruncMod);
        let positive = divisor.single().filter(|&constant| constant > 0);
        if let Some(power) =
            positive.filter(|c| c.count_ones() == 1 && (floored || dividend.low >= 0))
        {
            return match remainder {
                true => self.b.ins().band_imm_s(x, power - 1),
                false => self.b.ins().sshr_imm_u(x, i64::from(power.ilog2())),
            };
        }
        let unsigned = match remainder {
            true => |this: &mut Self, x, y| this.b.ins().urem(x, y),
            false => |this: &mut Self, x, y| this.b.ins().udiv(x, y),
        };
        // Negative operands are rare, and unsigned division needs no correction.
        if dividend.low >= 0 && divisor.low > 0 {
            return unsigned(self, x, y);
        }
        let below = self.b.ins().iadd_imm_s(y, -1);
        let signs = if divisor.low > 0 { x } else { self.b.ins().bor(x, y) };
        let signs = if divisor.low > 0 { signs } else { self.b.ins().bor(signs, below) };
        let unusual = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
        self.either(
            unusual,
            |this| unsigned(this, x, y),
            |this| this.signed_divide(floored, remainder, x, y, bail),
        )
    }

    pub fn signed_divide(
        &mut self,
        floored: bool,
        remainder: bool,
        x: clif::Value,
        y: clif::Value,
        bail: Option<clif::Block>,
    ) -> clif::Value {
        if let Some(bail) = bail {
            self.leave_unless(y, bail);
            let lowest = self.b.ins().icmp_imm_s(IntCC::Equal, x, i64::MIN);
            self.leave_if(lowest, bail);
        }
        let quotient = self.b.ins().sdiv(x, y);
        let product = self.b.ins().imul(quotient, y);
        let rest = self.b.ins().isub(x, product);
        let truncated = if remainder { rest } else { quotient };
        if !floored {
            return truncated;
        }
        let signs = self.b.ins().bxor(rest, y);
        let opposed = self.b.ins().icmp_imm_s(IntCC::SignedLessThan, signs, 0);
        let inexact = self.b.ins().icmp_imm_s(IntCC::NotEqual, rest, 0);
        let too_high = self.b.ins().band(opposed, inexact);
        let corrected = if remainder {
            self.b.ins().iadd(rest, y)
        } else {
            self.b.ins().iadd_imm_s(quotient, -1)
        };
        self.b.ins().select(too_high, corrected, truncated)
    }
}
