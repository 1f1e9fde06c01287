//! Primitives on floats.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use rpp_runtime::value::Tag;
use rpp_runtime::word::Primitive;

use super::function::Lowering;
use crate::ssa::Val;

/// 2^63: every float of smaller magnitude converts to an int.
const INT_LIMIT: f64 = -(i64::MIN as f64);

impl Lowering<'_> {
    pub fn float_primitive(
        &mut self,
        op: Primitive,
        operands: &[Val],
        bail: Option<clif::Block>,
    ) -> (Tag, clif::Value) {
        use Primitive::*;
        let x = self.payload(operands[0]);
        let y = operands.get(1).map_or(x, |&second| self.payload(second));
        let compare = |this: &mut Self, condition| (Tag::Bool, this.b.ins().fcmp(condition, x, y));
        let result = match op {
            Add => self.b.ins().fadd(x, y),
            Sub => self.b.ins().fsub(x, y),
            Mul => self.b.ins().fmul(x, y),
            Divide => self.b.ins().fdiv(x, y),
            Neg => self.b.ins().fneg(x),
            Abs => self.b.ins().fabs(x),
            Sqrt => self.b.ins().sqrt(x),
            Floor | Ceil => self.round(x, op == Ceil),
            Eq => return compare(self, FloatCC::Equal),
            Ne => return compare(self, FloatCC::NotEqual),
            Lt => return compare(self, FloatCC::LessThan),
            Le => return compare(self, FloatCC::LessThanOrEqual),
            Gt => return compare(self, FloatCC::GreaterThan),
            Ge => return compare(self, FloatCC::GreaterThanOrEqual),
            ToInt | ExactInt => {
                let bail = bail.expect("a conversion to int has a check");
                return (Tag::Int, self.float_to_int(x, op == ExactInt, bail));
            }
            _ => unreachable!("{op:?} takes no float"),
        };
        (Tag::Float, result)
    }

    fn fits_int(&mut self, x: clif::Value) -> clif::Value {
        let (magnitude, limit) = (self.b.ins().fabs(x), self.b.ins().f64const(INT_LIMIT));
        self.b.ins().fcmp(FloatCC::LessThan, magnitude, limit)
    }

    fn float_to_int(&mut self, x: clif::Value, exact: bool, bail: clif::Block) -> clif::Value {
        let fits = self.fits_int(x);
        self.leave_unless(fits, bail);
        let whole = self.b.ins().fcvt_to_sint_sat(I64, x);
        if exact {
            let back = self.b.ins().fcvt_from_sint(F64, whole);
            let fraction = self.b.ins().fcmp(FloatCC::OrderedNotEqual, back, x);
            self.leave_if(fraction, bail);
        }
        whole
    }

    /// Baseline x86-64 has no rounding instruction, and Cranelift would call the C library.
    fn round(&mut self, x: clif::Value, up: bool) -> clif::Value {
        let whole = self.b.ins().fcvt_to_sint_sat(I64, x);
        let truncated = self.b.ins().fcvt_from_sint(F64, whole);
        let missed = if up { FloatCC::LessThan } else { FloatCC::GreaterThan };
        let missed = self.b.ins().fcmp(missed, truncated, x);
        let step = self.b.ins().uextend(I64, missed);
        let whole =
            if up { self.b.ins().iadd(whole, step) } else { self.b.ins().isub(whole, step) };
        let rounded = self.b.ins().fcvt_from_sint(F64, whole);
        let rounded = self.b.ins().fcopysign(rounded, x);
        let fits = self.fits_int(x);
        self.b.ins().select(fits, rounded, x)
    }
}
