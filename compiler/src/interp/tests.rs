//! Holds the interpreter to the IR's plain meaning: one instruction at a time, on the stack.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, TestRunner};
use rpp_runtime::lang::rppy::{
    self, bits, compare, control, lists, math, registers, stack, subscripts,
};
use rpp_runtime::lang::support;
use rpp_runtime::value::live_blocks;
use rpp_runtime::word::Shape;
use rpp_runtime::{Machine, Result, Value, Word};

use super::Interpreter;
use super::code::{Code, Register};
use super::shortcut::Shortcut;
use crate::ir::{Builder, Entity, GlobalId, Module, Op, Place};

const GLOBALS: u32 = 3;

fn sample(number: usize) -> Value {
    match number {
        0..9 => Value::int([0, 1, -1, 2, -7, 63, (1 << 53) + 1, i64::MAX, i64::MIN][number]),
        9..13 => Value::float([-0.0, 2.5, 2f64.powi(53), f64::NAN][number - 9]),
        13 => Value::bool(true),
        14 => Value::list(vec![Value::str("item"), Value::int(4)]),
        15 => Value::tuple(vec![Value::int(3)]),
        _ => Value::str("text"),
    }
}

const SAMPLES: usize = 17;

/// An instruction without its heap values, which each run makes afresh.
#[derive(Clone, Copy, Debug)]
enum Step {
    Push(usize),
    Word(&'static Word),
    Load(u32),
    Store(u32),
    Branch,
}

/// The last global is exposed. A branch that is not taken returns.
fn module(steps: &[Step]) -> Module {
    let (mut module, mut builder) = (Module::new(&rppy::DESCRIBE), Builder::new("main"));
    for id in 0..GLOBALS {
        module.global(format!("g{id}"), Value::int(id.into()), id == GLOBALS - 1);
    }
    let end = builder.new_block();
    for &step in steps {
        match step {
            Step::Push(number) => builder.push(sample(number)),
            Step::Word(word) => builder.word(word),
            Step::Load(id) => builder.load(Place::Global(GlobalId(id))),
            Step::Store(id) => builder.store(Place::Global(GlobalId(id))),
            Step::Branch => builder.continue_if(end),
        }
    }
    module.functions[module.entry] = builder.finish();
    module
}

fn run_plainly(module: &Module, machine: &mut Machine) -> Result<()> {
    for global in module.globals.values() {
        machine.globals.declare(None, global.initial.clone());
    }
    let blocks = &module.functions[module.entry].blocks;
    for block in blocks.iter().filter(|(id, _)| id.index() != 1).map(|(_, block)| block) {
        for instr in &block.instrs {
            match instr.op {
                Op::Push(ref value) => machine.stack.push(value.clone()),
                Op::Shuffle(shape) => Shape::shuffle(shape, &mut machine.stack)?,
                Op::Word(word) => word.run(machine)?,
                Op::Load(Place::Global(id)) => {
                    machine.stack.push(machine.globals[id.index()].clone())
                }
                Op::Store(Place::Global(id)) => {
                    machine.globals[id.index()] = machine.stack.pop()?
                }
                _ => unreachable!("no step makes one"),
            }
        }
        if block.exit.targets().is_empty() || !machine.stack.pop()?.is(&Value::bool(true)) {
            break;
        }
    }
    Ok(())
}

/// The outcome, the stack, the globals, and how many values are alive while `run`'s state is.
fn observe<T>(
    steps: &[Step],
    run: impl FnOnce(&Module, &mut Machine) -> (Result<()>, T),
) -> String {
    let (before, module, mut machine) = (live_blocks(), module(steps), Machine::silent());
    machine.stack.push(Value::str("there before"));
    let (outcome, _state) = run(&module, &mut machine);
    let globals = Vec::from_iter((0..GLOBALS as usize).map(|slot| &machine.globals[slot]));
    format!("{outcome:?} {:?} {globals:?} {}", &machine.stack[..], live_blocks() - before)
}

fn assert_runs_plainly(steps: &[Step]) {
    let translated = observe(steps, |module, machine| {
        let mut interpreter = Interpreter::new(module);
        (interpreter.run(module, module.entry, machine), interpreter)
    });
    assert_eq!(
        translated,
        observe(steps, |module, machine| (run_plainly(module, machine), ())),
        "{steps:?}"
    );
}

fn has_shortcut(word: &Word) -> bool {
    let inputs = vec![Register(0); word.effect.shape.inputs()];
    Shortcut::of(word, &inputs, &mut Code::new(&module(&[]))).is_some()
}

#[test]
fn the_commonest_words_have_shortcuts() {
    let (arithmetic, tests) =
        ([&math::ADD, &math::MODULO, &bits::AND], [&compare::LESS, &control::IS_TRUE]);
    let moves = [&registers::SET_I, &subscripts::ITEM, &subscripts::PUT];
    for word in [&arithmetic[..], &tests, &moves].concat() {
        assert!(has_shortcut(word), "{word:?}");
    }
}

#[test]
fn shortcuts_agree_with_their_words() {
    let tables = [
        math::TABLE,
        bits::TABLE,
        compare::TABLE,
        control::TESTS,
        registers::TABLE,
        subscripts::TABLE,
    ];
    for word in tables.concat().into_iter().filter(|word| has_shortcut(word)) {
        let inputs = word.effect.shape.inputs() as u32;
        for case in 0..SAMPLES.pow(inputs) {
            let operands = (0..inputs).map(|at| Step::Push(case / SAMPLES.pow(at) % SAMPLES));
            assert_runs_plainly(&Vec::from_iter(operands.chain([Step::Word(word)])));
        }
    }
}

#[test]
fn unpushed_values_behave_as_the_stack_does() {
    let shuffles =
        [&stack::DUP, &stack::DROP, &stack::SWAP, &stack::OVER, &stack::NIP, &stack::ROT];
    let total =
        [&compare::EQUAL, &compare::SET_FLAG, &support::LIST_1, &support::LIST_2, &rppy::DESCRIBE];
    let partial = [&math::ADD, &math::DIVMOD, &subscripts::ITEM, &lists::POP, &lists::CREATE];
    let word =
        |words: &[&'static Word]| select(words.to_vec()).prop_map(|word| vec![Step::Word(word)]);
    let phrase = prop_oneof![
        4 => (0..SAMPLES).prop_map(|number| vec![Step::Push(number)]),
        5 => (0..GLOBALS).prop_map(|id| vec![Step::Load(id)]),
        4 => (0..GLOBALS).prop_map(|id| vec![Step::Store(id)]),
        5 => word(&shuffles),
        5 => word(&total),
        1 => word(&partial),
        1 => Just(vec![Step::Word(&control::IS_TRUE), Step::Branch]),
        1 => (0..GLOBALS, 0..GLOBALS, select(vec![&compare::NONZERO, &compare::UNEQUAL])).prop_map(|(stored, loaded, word)| {
            let flag = [Step::Word(word), Step::Store(stored), Step::Load(loaded)];
            [&flag[..], &[Step::Word(&control::IS_TRUE), Step::Branch]].concat()
        }),
    ];
    let programs = (0..60usize, vec(phrase, 0..40));
    let outcome = TestRunner::new_with_rng(
        Config { cases: 2000, failure_persistence: None, ..Config::default() },
        TestRunner::deterministic().new_rng(),
    )
    .run(&programs, |(depth, phrases)| {
        let filling = [Step::Load(GLOBALS - 1)].repeat(depth);
        assert_runs_plainly(&[filling, phrases.concat()].concat());
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
