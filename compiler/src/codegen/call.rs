//! Calls: to other routines, to words, and to the runtime's [`abi`](rpp_runtime::abi).

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_module::{DataId, FuncId, Module as _};
use rpp_runtime::Word;
use rpp_runtime::abi::Process;
use rpp_runtime::abi::transfer::{self, Slot};
use rpp_runtime::word::Reach;

use super::function::Lowering;
use super::value::{Address, Registers, VALUE_BYTES, WORD_BYTES};
use crate::ir::SiteId;
use crate::ssa::{Label, MachineOp, Move, Routine, Transfer, Val};

impl Lowering<'_> {
    pub fn reference(&mut self, id: FuncId) -> clif::FuncRef {
        *self.references.entry(id).or_insert_with(|| self.symbols.reference(id, self.b.func))
    }

    pub fn call_c(&mut self, name: &'static str, arguments: &[clif::Value]) -> clif::Value {
        let id = self.symbols.import(name, arguments.len());
        let callee = self.reference(id);
        let call = self.b.ins().call(callee, arguments);
        self.b.inst_results(call)[0]
    }

    /// Writes values in a row in the scratch area, and returns its address.
    pub fn lay_out(&mut self, values: &[Val]) -> clif::Value {
        let scratch = self.process_field(Process::SCRATCH_OFFSET);
        values.iter().enumerate().for_each(|(index, &value)| self.store(scratch.nth(index), value));
        self.b.ins().iadd_imm_s(scratch.0, i64::from(scratch.1))
    }

    /// Calls a helper that takes the address of some values first.
    pub fn call_on(
        &mut self,
        name: &'static str,
        values: &[Val],
        more: &[clif::Value],
    ) -> clif::Value {
        let arguments = [&[self.lay_out(values)], more].concat();
        self.call_helper(name, &arguments)
    }

    /// In a loop that otherwise makes no calls, this one saves every register, so that the code
    /// around it need not give up any.
    pub fn call_helper(&mut self, name: &'static str, arguments: &[clif::Value]) -> clif::Value {
        if self.among_calls {
            return self.call_c(name, arguments);
        }
        let id = self.symbols.import(name, arguments.len());
        let callee = self.reference(id);
        let callee = self.b.ins().func_addr(I64, callee);
        let aside = self.call_aside(self.symbols.trampoline, &[&[callee], arguments].concat());
        self.load_word(aside)
    }

    /// Calls a function that changes no register, and returns where it has left its results.
    pub fn call_aside(&mut self, id: FuncId, arguments: &[clif::Value]) -> Address {
        let aside = self.process_field(Process::ASIDE_OFFSET);
        for (index, &argument) in arguments.iter().enumerate() {
            self.store_word(aside.plus(index * WORD_BYTES), argument);
        }
        let callee = self.reference(id);
        self.b.ins().call(callee, &[]);
        aside
    }

    /// Calls a function that takes the process first.
    fn call_runtime(&mut self, name: &'static str, arguments: &[clif::Value]) -> clif::Value {
        let arguments = [&[self.process()], arguments].concat();
        self.call_c(name, &arguments)
    }

    pub fn call_routine(
        &mut self,
        routine: Routine,
        arguments: &[Val],
        status: Val,
        results: &[Val],
        abnormal: Label,
    ) {
        let arguments = self.flatten(arguments, self.symbols.parameters(routine));
        let callee = self.reference(self.symbols.routine(routine));
        let call = self.b.ins().call(callee, &arguments);
        let parts = self.b.inst_results(call).to_vec();
        self.define_all(&[&[status], results].concat(), &parts);
        self.leave_if(parts[0], self.block(abnormal));
    }

    pub fn call_word(
        &mut self,
        word: &Word,
        operands: &[Val],
        results: &[Val],
        failed: Option<Label>,
    ) {
        let inputs = self.lay_out(operands);
        let outputs =
            self.b.ins().iadd_imm_s(inputs, i64::from(VALUE_BYTES) * operands.len() as i64);
        let arguments = [self.process(), inputs, outputs];
        let status = self.call_helper(symbol(word), &arguments);
        if let Some(failed) = failed {
            self.leave_if(status, self.block(failed));
        }
        let scratch = self.process_field(Process::SCRATCH_OFFSET);
        self.load_all(scratch.nth(operands.len()), results);
    }

    pub fn machine(&mut self, op: &MachineOp, result: Option<Val>, failed: Option<Label>) {
        let mut arguments = Vec::new();
        if let MachineOp::Word(word, _) = op {
            let id = self.symbols.import(symbol(word), 3);
            let entry = self.reference(id);
            arguments.push(self.b.ins().func_addr(I64, entry));
        }
        let (name, numbers) = self.runtime_call_for(op);
        arguments.extend(numbers.into_iter().map(|number| self.int(number)));
        let returned = self.call_runtime(name, &arguments);
        if let Some(result) = result {
            self.define_all(&[result], &[returned]);
        }
        if let Some(failed) = failed {
            self.leave_if(returned, self.block(failed));
        }
    }

    fn runtime_call_for(&mut self, op: &MachineOp) -> (&'static str, Vec<i64>) {
        let data = &mut self.symbols.data;
        let mut at = |number: i64, site: &Option<SiteId>| vec![number, data.site(*site)];
        match op {
            MachineOp::Shuffle(shape, site) => ("rpp_shuffle", at(shape.bits() as i64, site)),
            MachineOp::Word(word, site) => {
                let name = if word.reach() >= Reach::Stack { "rpp_stack_word" } else { "rpp_word" };
                (name, at(word.effect.shape.bits() as i64, site))
            }
            MachineOp::StoreGlobal(global, site) => ("rpp_store_global", at(global.0.into(), site)),
            MachineOp::StoreLocal(local, site) => ("rpp_store_local", at(local.0.into(), site)),
            MachineOp::Push(value) if value.tag().is_counted() => {
                ("rpp_push_constant", vec![data.constant(value) as i64])
            }
            MachineOp::Push(value) => {
                ("rpp_push_scalar", vec![value.tag() as i64, value.bits() as i64])
            }
            MachineOp::LoadGlobal(global) => ("rpp_load_global", vec![global.0.into()]),
            MachineOp::LoadLocal(local) => ("rpp_load_local", vec![local.0.into()]),
            MachineOp::PopTruth => ("rpp_pop_truth", vec![]),
            &MachineOp::CloseFrame(locals) => ("rpp_close_frame", vec![locals.into()]),
            MachineOp::CheckRoom(site) => ("rpp_check_room", vec![data.site(*site)]),
            MachineOp::Locate(site) => ("rpp_locate", vec![data.site(*site)]),
            MachineOp::SettleStack => ("rpp_settle_stack", vec![]),
            MachineOp::Exhausted => ("rpp_exhausted", vec![]),
        }
    }

    pub fn spill(&mut self, transfer: &Transfer, status: Option<Val>) {
        let scratch = self.process_field(Process::SCRATCH_OFFSET);
        for (index, &Move { value, .. }) in transfer.moves.iter().enumerate() {
            match self.registers(value) {
                known @ Registers::Known(..) => self.store_payload(scratch.nth(index), known),
                Registers::Tagged { .. } => self.store(scratch.nth(index), value),
            }
        }
        let status = match status {
            Some(status) => self.payload(status),
            None => self.int(0),
        };
        let table = self.table(transfer);
        self.call_c("rpp_spill", &[scratch.0, table, status]);
    }

    pub fn resume(&mut self, transfer: &Transfer, otherwise: Label) {
        let table = self.table(transfer);
        let fitted = self.call_runtime("rpp_resume", &[table]);
        self.leave_unless(fitted, self.block(otherwise));
        let scratch = self.process_field(Process::SCRATCH_OFFSET);
        self.load_all(scratch, &Vec::from_iter(transfer.values()));
    }

    fn table(&mut self, transfer: &Transfer) -> clif::Value {
        let slot = |&Move { home, number, value, borrowed }| Slot {
            home,
            borrowed,
            types: self.types(value),
            number,
        };
        let slots: Vec<_> = transfer.moves.iter().map(slot).collect();
        let offset = self.symbols.data.table(transfer::encode(&slots, transfer.frame));
        self.data_address(self.symbols.tables, offset)
    }

    /// A symbol with its own offset, so that Cranelift keeps no common base in a register.
    pub fn data_address(&mut self, data: DataId, offset: usize) -> clif::Value {
        let symbol = self.symbols.object.declare_data_in_func(data, self.b.func);
        if let clif::GlobalValueData::Symbol { offset: displacement, .. } =
            &mut self.b.func.global_values[symbol]
        {
            *displacement = (offset as i64).into();
        }
        self.b.ins().symbol_value(I64, symbol)
    }
}

fn symbol(word: &Word) -> &'static str {
    word.code.as_ref().expect("the verifier allows no shuffle as a word").symbol
}
