//! Reference counts, lists, and the stack in memory.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use rpp_runtime::Types;
use rpp_runtime::abi::Process;
use rpp_runtime::machine::stack;
use rpp_runtime::value::{List, Str, Vector};

use super::function::Lowering;
use super::value::{Address, Registers, VALUE_BYTES};
use crate::ssa::{Label, Val};

const COUNTED: Types = Types::ANY.without(Types::SCALAR);

impl Lowering<'_> {
    /// Runs `body` on the address of the reference count, if the value has one.
    fn if_counted(
        &mut self,
        registers: Registers,
        types: Types,
        body: impl FnOnce(&mut Self, Address),
    ) {
        match registers {
            _ if types.within(Types::SCALAR) => {}
            Registers::Tagged { tag, bits } if types.overlaps(Types::SCALAR) => {
                let counted = self.has_tag(tag, types, COUNTED);
                self.when(counted, false, |this| body(this, Address(bits, 0)));
            }
            Registers::Known(_, bits) | Registers::Tagged { bits, .. } => {
                body(self, Address(bits, 0))
            }
        }
    }

    pub fn retain(&mut self, value: Val) {
        let registers = self.registers(value);
        self.if_counted(registers, self.types(value), |this, count| {
            let before = this.load_word(count);
            let after = this.b.ins().iadd_imm_s(before, 1);
            this.store_word(count, after);
        });
    }

    pub fn release(&mut self, registers: Registers, types: Types) {
        self.if_counted(registers, types, |this, count| {
            let before = this.load_word(count);
            let after = this.b.ins().iadd_imm_s(before, -1);
            this.store_word(count, after);
            let last = this.b.ins().icmp_imm_s(IntCC::Equal, after, 0);
            this.when(last, true, |this| {
                let tag = this.tag(registers);
                this.call_aside("rpp_destroy", &[tag, count.0]);
            });
        });
    }

    fn vector_len(&mut self, vector: Address) -> clif::Value {
        self.load_word(vector.plus(Vector::LEN_OFFSET))
    }

    fn set_vector_len(&mut self, vector: Address, len: clif::Value) {
        self.store_word(vector.plus(Vector::LEN_OFFSET), len);
    }

    fn element(&mut self, vector: Address, index: clif::Value) -> Address {
        let Address(start, _) = self.vector_start(vector);
        self.offset(start, index)
    }

    fn offset(&mut self, start: clif::Value, index: clif::Value) -> Address {
        let offset = self.b.ins().ishl_imm_u(index, i64::from(VALUE_BYTES.ilog2()));
        Address(self.b.ins().iadd(start, offset), 0)
    }

    /// Appends values, calling `grow` first if they do not fit. It gets the number needed.
    fn extend(
        &mut self,
        vector: Address,
        values: &[Val],
        grow: impl FnOnce(&mut Self, clif::Value),
    ) {
        let len = self.vector_len(vector);
        let longer = self.b.ins().iadd_imm_s(len, values.len() as i64);
        let capacity = self.load_word(vector.plus(Vector::CAPACITY_OFFSET));
        let full = self.b.ins().icmp(IntCC::UnsignedGreaterThan, longer, capacity);
        self.when(full, true, |this| {
            let count = this.int(values.len() as i64);
            grow(this, count);
        });
        let end = self.element(vector, len);
        for (index, &value) in values.iter().enumerate() {
            self.store(end.nth(index), value);
        }
        self.set_vector_len(vector, longer);
    }

    /// Drops the last `count` values from the length, and returns where they lie.
    fn shorten(&mut self, vector: Address, count: usize, short: Option<clif::Block>) -> Address {
        let len = self.vector_len(vector);
        if let Some(short) = short {
            let too_few = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, len, count as i64);
            self.leave_if(too_few, short);
        }
        let shorter = self.b.ins().iadd_imm_s(len, -(count as i64));
        self.set_vector_len(vector, shorter);
        self.element(vector, shorter)
    }

    pub fn push(&mut self, values: &[Val]) {
        let stack = self.process_field(Process::STACK_OFFSET);
        self.extend(stack, values, |this, count| {
            let process = this.process();
            this.call_aside("rpp_grow_stack", &[process, count]);
        });
    }

    pub fn pop(&mut self, results: &[Val], short: Option<Label>) {
        let stack = self.process_field(Process::STACK_OFFSET);
        let top = self.shorten(stack, results.len(), short.map(|label| self.block(label)));
        self.load_all(top, results);
    }

    pub fn check_data_stack(&mut self, exhausted: Label) {
        let stack = self.process_field(Process::STACK_OFFSET);
        let depth = self.vector_len(stack);
        let beyond =
            self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, depth, stack::MAX_DEPTH as i64);
        self.leave_if(beyond, self.block(exhausted));
    }

    pub fn items(&mut self, list: Val) -> Address {
        Address(self.payload(list), List::items_offset() as i32)
    }

    pub fn length(&mut self, sequence: Val) -> clif::Value {
        if self.types(sequence) == Types::STR {
            let text = self.payload(sequence);
            return self.load_word(Address(text, Str::CHARS_OFFSET as i32));
        }
        let items = self.items(sequence);
        self.vector_len(items)
    }

    pub fn item_address(&mut self, operands: &[Val], wrapping: bool, bail: clif::Block) -> Address {
        let [start, len, mut index] = [0, 1, 2].map(|position| self.payload(operands[position]));
        let range = self.function.values[operands[2]].range;
        if wrapping && range.high < 0 {
            index = self.b.ins().iadd(index, len);
        }
        let outside = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, len);
        if wrapping && range.low < 0 && range.high >= 0 {
            index = self.either(
                outside,
                |_| index,
                |this| {
                    // An index that was too large stays so.
                    let from_end = this.b.ins().iadd(index, len);
                    let outside =
                        this.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, from_end, len);
                    this.leave_if(outside, bail);
                    from_end
                },
            );
        } else {
            self.leave_if(outside, bail);
        }
        self.offset(start, index)
    }

    /// Cranelift has no such instruction, so this calls a function that consists of it.
    pub fn prefetch_after(&mut self, start: Val, index: Val) {
        let (start, index) = (self.payload(start), self.payload(index));
        let Address(item, _) = self.offset(start, index);
        let prefetch = self.symbols.import_preserving("rpp_prefetch_next_line", 1);
        let prefetch = self.reference(prefetch);
        self.b.ins().call(prefetch, &[item]);
    }

    pub fn replace_item(&mut self, item: Address, value: Val) {
        let tag = self.load_word(item);
        let counted = self.has_tag(tag, Types::ANY, COUNTED);
        self.when(counted, true, |this| {
            let old = this.load(item, COUNTED);
            this.release(old, COUNTED);
        });
        self.store(item, value);
    }

    pub fn append(&mut self, list: Val, value: Val, bail: clif::Block) {
        let items = self.items(list);
        self.extend(items, &[value], |this, _| {
            let vector = this.b.ins().iadd_imm_s(items.0, i64::from(items.1));
            let grown = this.call_aside("rpp_grow_list", &[vector]);
            this.leave_unless(grown, bail);
        });
    }

    pub fn pop_item(&mut self, list: Val, bail: clif::Block) -> Registers {
        let items = self.items(list);
        let last = self.shorten(items, 1, Some(bail));
        self.load(last, Types::ANY)
    }
}
