//! Bare names, and the commands that reach variables or run objects.

use rpp_runtime::lang::newrpl::control::{INCREMENT, TRUTH_2, TRUTH_3};
use rpp_runtime::lang::newrpl::sequence::{GET, PUT, SIZE};
use rpp_runtime::lang::newrpl::variables::{
    CHECK_NAME, CHECK_NAMES, CHECK_PUT, CHECK_STORE, GET_NAMED, IS_NAME, IS_NAME_2, IS_NAME_3,
    UNDEFINED,
};
use rpp_runtime::lang::support::IS_UNSET;
use rpp_runtime::word::Shape;
use rpp_runtime::{Value, Word};

use super::{Lowerer, Variables};
use crate::front::newrpl::command::Command;
use crate::front::newrpl::tree::{Access, Kind, Node, Reference};
use crate::ir::{Branching, Builder, Callee, FuncId, Op};

const COPY_THIRD: Shape = Shape::new(3, &[0, 1, 2, 0]);

impl<V: Variables> Lowerer<'_, '_, V> {
    pub(super) fn access(&mut self, access: Access, reference: &Reference) {
        let (variables, code) = (&mut self.version.variables, &mut self.code);
        match access {
            Access::Store => variables.store(code, reference),
            Access::StoreLocal => variables.store_local(code, reference, &self.body),
            Access::Recall => {
                variables.load(code, reference);
                if !variables.has_value(reference) {
                    self.fail_if_unset(|code| code.push(reference.bare_name()));
                }
            }
            Access::Evaluate => self.evaluate_variable(reference),
        }
    }

    fn evaluate_variable(&mut self, reference: &Reference) {
        if let Some(function) = self.version.variables.procedure(reference.name) {
            return self.code.call(self.version.functions[function]);
        }
        self.version.variables.load(&mut self.code, reference);
        if !self.version.variables.has_value(reference) {
            let undefined = |this: &mut Self| {
                this.code.shuffle(Shape::DROP);
                this.code.push(reference.bare_name());
            };
            self.branch(&IS_UNSET, undefined, |_| {});
        }
        if reference.runs {
            self.run();
        }
    }

    /// If `next` stores the list that is about to be changed, empties that variable first. It
    /// often holds the only other reference, and without it the list can change in place.
    pub(super) fn vacate_destination(&mut self, next: Option<&Node>) {
        if let Some(Kind::Variable(access @ (Access::Store | Access::StoreLocal), destination)) =
            next.map(|node| &node.kind)
            && !self.unit.survives_errors
        {
            self.code.push(empty_list());
            self.access(*access, destination);
        }
    }

    pub(super) fn computed(&mut self, command: Command, next: Option<&Node>) {
        let (variables, code) = (&self.version.variables, &mut self.code);
        match command {
            Command::Sto => {
                code.word(&CHECK_STORE);
                variables.store_named(code);
            }
            Command::Lsto => {
                code.word(&CHECK_STORE);
                variables.store_local_named(code, &self.body);
            }
            Command::Rcl => {
                code.word(&CHECK_NAME);
                self.recall(Shape::DUP);
                self.code.shuffle(Shape::NIP);
            }
            Command::Purge => self.purge(),
            Command::Eval => self.evaluate(),
            Command::Ift => self.branch(&TRUTH_2, Self::run, |this| this.code.shuffle(Shape::DROP)),
            Command::Ifte => {
                let keep_first = |this: &mut Self| this.code.shuffle(Shape::DROP);
                self.branch(&TRUTH_3, keep_first, |this| this.code.shuffle(Shape::NIP));
                self.run();
            }
            Command::Get => {
                let named = |this: &mut Self| {
                    this.recall(Shape::OVER);
                    this.code.word(&GET_NAMED);
                };
                self.if_name(&IS_NAME_2, named, |this| this.code.word(&GET));
            }
            Command::Put => self.if_name(&IS_NAME_3, Self::put_named, |this| {
                this.vacate_destination(next);
                this.code.word(&PUT);
            }),
        }
    }

    /// Runs the top object if it is a program.
    fn run(&mut self) {
        if let Some(table) = self.version.run {
            self.code.emit(Op::Call(Callee::Table(table)));
        }
    }

    fn evaluate(&mut self) {
        let named = |this: &mut Self| {
            let function = this.name_evaluator();
            this.code.call(function);
        };
        if !self.version.variables.names_escape() {
            // Nothing else may be there to notice an empty stack.
            self.code.shuffle(Shape::KEEP);
        }
        self.if_name(&IS_NAME, named, Self::run);
    }

    /// It recurses, so that names which hold each other end in an error rather than a hang.
    fn name_evaluator(&mut self) -> FuncId {
        if let Some(function) = self.version.evaluate_name {
            return function;
        }
        let function = *self.version.evaluate_name.insert(self.unit.module.declare(""));
        let caller = std::mem::replace(&mut self.code, Builder::new("evaluate name"));
        self.code.shuffle(Shape::DUP);
        self.version.variables.load_named(&mut self.code);
        let defined = |this: &mut Self| {
            this.code.shuffle(Shape::NIP);
            this.evaluate();
        };
        self.branch(&IS_UNSET, |this| this.code.shuffle(Shape::DROP), defined);
        self.unit.module.functions[function] = std::mem::replace(&mut self.code, caller).finish();
        function
    }

    /// Pushes the value of the name that `copy_name` brings to the top.
    fn recall(&mut self, copy_name: Shape) {
        self.code.shuffle(copy_name);
        self.version.variables.load_named(&mut self.code);
        self.fail_if_unset(|code| code.shuffle(copy_name));
    }

    fn fail_if_unset(&mut self, push_name: impl FnOnce(&mut Builder)) {
        let fail = |this: &mut Self| {
            this.code.shuffle(Shape::DROP);
            push_name(&mut this.code);
            this.code.word(&UNDEFINED);
        };
        self.branch(&IS_UNSET, fail, |_| {});
    }

    /// The list leaves its variable while it changes, so that it can change in place.
    fn put_named(&mut self) {
        let name = self.code.new_local();
        self.code.shuffle(COPY_THIRD);
        self.code.store(name);
        self.recall(COPY_THIRD);
        let (variables, code) = (&self.version.variables, &mut self.code);
        code.word(&CHECK_PUT);
        code.push(empty_list());
        code.load(name);
        variables.store_named(code);
        code.word(&PUT);
        code.load(name);
        variables.store_named(code);
    }

    fn purge(&mut self) {
        let code = &mut self.code;
        let (names, position) = (code.new_local(), code.new_local());
        code.word(&CHECK_NAMES);
        code.shuffle(Shape::DUP);
        code.store(names);
        code.push(Value::int(0));
        code.store(position);
        code.word(&SIZE);
        let each_name = code.begin_counted_loop();
        code.load(names);
        code.load(position);
        code.word(&INCREMENT);
        code.shuffle(Shape::DUP);
        code.store(position);
        code.word(&GET);
        self.version.variables.purge_named(code);
        code.end_loop(each_name);
    }

    fn if_name(
        &mut self,
        test: &'static Word,
        named: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        match self.version.variables.names_escape() {
            true => self.branch(test, named, otherwise),
            false => otherwise(self),
        }
    }

    fn branch(
        &mut self,
        test: &'static Word,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        self.code.word(test);
        self.either(then, otherwise);
    }
}

fn empty_list() -> Value {
    Value::list(Vec::new())
}
