//! Sends each primitive to the code for its operands' type.

use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use rpp_runtime::Types;
use rpp_runtime::value::Tag;
use rpp_runtime::word::Primitive;

use super::function::Lowering;
use super::value::Registers;
use crate::ssa::Val;

impl Lowering<'_> {
    /// Both operands of an arithmetic primitive or a comparison have the same tag by now.
    pub fn primitive(
        &mut self,
        op: Primitive,
        operands: &[Val],
        bail: Option<clif::Block>,
    ) -> Option<Registers> {
        use Primitive::*;
        let first = operands[0];
        let checked = || bail.expect("this primitive always has a check");
        let wrapping = matches!(op, ItemWrapping | SetItemWrapping);
        let tag = self.types(first).only();
        let (tag, payload) = match op {
            Item | ItemWrapping => {
                let item = self.item_address(operands, wrapping, checked());
                return Some(self.load(item, Types::ANY));
            }
            SetItem | SetItemWrapping => {
                let item = self.item_address(operands, wrapping, checked());
                self.retain(operands[3]);
                self.replace_item(item, operands[3]);
                return None;
            }
            Append => {
                self.append(first, operands[1], checked());
                self.retain(operands[1]);
                return None;
            }
            Pop => return Some(self.pop_item(first, checked())),
            Length => (Tag::Int, self.length(first)),
            Require => {
                let condition = self.payload(first);
                self.leave_unless(condition, checked());
                return None;
            }
            Select => {
                let [condition, then, otherwise] =
                    [0, 1, 2].map(|index| self.payload(operands[index]));
                (self.types(operands[1]).only()?, self.b.ins().select(condition, then, otherwise))
            }
            _ if tag == Some(Tag::Float) => self.float_primitive(op, operands, bail),
            Not => {
                let truth = self.payload(first);
                (Tag::Bool, self.b.ins().icmp_imm_u(clif::condcodes::IntCC::Equal, truth, 0))
            }
            ToInt => {
                let registers = self.registers(first);
                (Tag::Int, self.bits(registers))
            }
            Wrap32 => {
                let number = self.payload(first);
                let low = self.b.ins().ireduce(I32, number);
                (Tag::Int, self.b.ins().sextend(I64, low))
            }
            ToFloat => {
                let number = self.payload(first);
                (Tag::Float, self.b.ins().fcvt_from_sint(clif::types::F64, number))
            }
            Eq | Ne | Lt | Le | Gt | Ge => (Tag::Bool, self.compare_ints(op, first, operands[1])),
            _ => (tag?, self.int_arithmetic(op, first, operands[1], bail)),
        };
        Some(Registers::Known(tag, payload))
    }
}
