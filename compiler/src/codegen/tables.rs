//! Dicts and sets. A literal key is first looked for where it was last found.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use rpp_runtime::Types;
use rpp_runtime::abi::UNHASHABLE;
use rpp_runtime::value::{Dict, Entry, Hint, Key, Tag, Vector};

use super::function::Lowering;
use super::value::{Address, PAYLOAD_OFFSET, Registers};
use crate::ssa::Val;

impl Lowering<'_> {
    pub fn find(&mut self, table: Val, key: Val, bail: clif::Block) -> clif::Value {
        let mut arguments = self.flatten(&[table, key], [Types::ANY; 2]);
        if self.types(key) == Types::INT {
            arguments.remove(2);
            return self.call_c("rpp_find_int", &arguments);
        }
        let address = self.call_c("rpp_find", &arguments);
        let unhashable = self.b.ins().icmp_imm_u(IntCC::Equal, address, UNHASHABLE as i64);
        self.leave_if(unhashable, bail);
        address
    }

    pub fn find_items(&mut self, table: Val, items: &[Val]) -> clif::Value {
        let mut arguments = self.flatten(&[table], [Types::ANY]);
        arguments.extend([self.lay_out(items), self.int(items.len() as i64)]);
        self.call_c("rpp_find_items", &arguments)
    }

    pub fn find_literal(&mut self, table: Val, key: Val) -> clif::Value {
        let text = self.constant_text(key);
        let offset = self.symbols.data.hint();
        let hint = Address(self.data_address(self.symbols.hints, offset), 0);
        let entries = Address(self.payload(table), Dict::entries_offset() as i32);
        let (missed, found) = (self.b.create_block(), self.b.create_block());

        let position = self.load_word(hint.plus(offset_of!(Hint, position)));
        let length = self.load_word(entries.plus(Vector::LEN_OFFSET));
        let outside = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, position, length);
        self.leave_if(outside, missed);
        let Address(start, _) = self.vector_start(entries);
        let offset = self.b.ins().imul_imm_s(position, size_of::<Entry>() as i64);
        let entry = Address(self.b.ins().iadd(start, offset), 0);
        let same = if Key::has_unique_hash(text) {
            let hashes = [hint.plus(offset_of!(Hint, hash)), entry.plus(Entry::HASH_OFFSET)];
            let [wanted, actual] = hashes.map(|hash| self.load_word(hash));
            self.b.ins().icmp(IntCC::Equal, wanted, actual)
        } else {
            let actual = self.load(entry.plus(Entry::KEY_OFFSET), Types::ANY);
            self.is_text(actual, text)
        };
        self.leave_unless(same, missed);
        let address = self.b.ins().iadd_imm_s(entry.0, Entry::VALUE_OFFSET as i64);
        self.b.ins().jump(found, &[address.into()]);

        self.rarely(missed, |this| {
            let address = this.call_on("rpp_find_literal", &[table, key], &[hint.0]);
            this.b.ins().jump(found, &[address.into()]);
        });
        self.enter(found);
        self.b.append_block_param(found, clif::types::I64)
    }

    pub fn entry(&mut self, address: Val) -> Registers {
        let address = self.payload(address);
        let (missing, after) = (self.b.create_block(), self.b.create_block());
        self.leave_unless(address, missing);
        let parts =
            [0, PAYLOAD_OFFSET].map(|offset| self.load_word(Address(address, offset)).into());
        self.b.ins().jump(after, &parts);
        self.enter(missing);
        let parts = [Tag::None as i64, 0].map(|part| self.int(part).into());
        self.b.ins().jump(after, &parts);
        self.enter(after);
        let [tag, bits] = [(); 2].map(|()| self.b.append_block_param(after, clif::types::I64));
        Registers::Tagged { tag, bits }
    }

    pub fn set_entry(&mut self, operands: &[Val], replacing: bool, by_items: bool) -> clif::Value {
        let (address, new) = (self.payload(operands[0]), &operands[1..]);
        let missing = self.b.ins().icmp_imm_u(IntCC::Equal, address, 0);
        let usual = |this: &mut Self| {
            if replacing {
                this.replace(Address(address, 0), new[1]);
            }
            address
        };
        self.either(missing, usual, |this| match by_items {
            true => {
                let count = this.int(new.len() as i64);
                this.call_on("rpp_insert_items", new, &[count])
            }
            false => this.call_on("rpp_insert_new", new, &[]),
        })
    }
}
