//! Errors, documentation and single-stepping.

use super::builtins::{self, Builtin};
use super::dispatch::Dispatch;
use super::numbers::clamped;
use super::object::{Object, TYPE_NAMES, mismatch};
use super::world::{Host, Switches, World, update_signal};
use super::{convert, io, printer, store};
use crate::{Env, Error, Machine, Result, Stack, Value, words};

/// How much of the stack a single step shows.
const SHOWN_BYTES: usize = 2000;

words! {
    pub static TABLE in codswallop;
    RAISE "DED" "( message -- ! )" "Raise an error." = raise;
    CONTINUE "DEDCONT" "( flag -- )" "Choose whether an error only sets the `ISDED` flag." =
        |machine: &mut Machine| set(machine, |switches, flag| switches.continues = flag != 0);
    HAS_FAILED "ISDED" "( -- answer:int )" "Test whether an error has been suppressed." =
        |env: &mut Env| i64::from(World::of(env).switches.failed);
    FORGIVE "UNDED" "( -- )" "Clear the `ISDED` flag." =
        |env: &mut Env| World::of(env).switches.failed = false;
    TRACE "TRACE" "( count -- )" "Set how many of the oldest frames survive an error or `CLR`." =
        |machine: &mut Machine| {
            set(machine, |switches, count| switches.kept_frames = count.max(0) as usize)
        };
    STEP "SST" "( -- )" "Start single-stepping." =
        |machine: &mut Machine| set_stepping(machine, true);
    STOP_STEPPING "SSTOFF" "( -- )" "Stop single-stepping." =
        |machine: &mut Machine| set_stepping(machine, false);
    BREAK_STEPS "BRKSST" "( flag -- )" "Choose whether Ctrl-C in the REPL starts single-stepping." =
        |machine: &mut Machine| set(machine, |switches, flag| switches.break_steps = flag != 0);
    DOCUMENT "DOC" "( name -- )" "Describe what a name holds." = document;
}

/// Unlike other words, it takes its argument although it fails.
fn raise(stack: &mut Stack) -> Result<()> {
    let [message] = stack.peek()?;
    let error = Error::new(convert::text(message)?);
    stack.discard(1);
    Err(error)
}

fn set(machine: &mut Machine, change: fn(&mut Switches, i64)) -> Result<()> {
    let [argument] = machine.stack.peek()?;
    let number = clamped(argument).ok_or_else(|| mismatch("an integer", &[argument]))?;
    machine.stack.discard(1);
    change(&mut machine.world().switches, number);
    update_signal(machine);
    Ok(())
}

pub fn set_stepping(machine: &mut Machine, stepping: bool) {
    machine.world().switches.stepping = stepping;
    update_signal(machine);
}

/// The stack, as the REPL and single steps show it.
pub fn stack_line(machine: &mut Machine, enough: usize) -> Result<String> {
    let stack = Value::list(machine.stack.to_vec());
    let text = printer::beginning(machine.world(), &stack, enough)?;
    Ok(format!("Stack: {text}{}\n", if text.len() > enough { " ..." } else { "" }))
}

/// Shows what a single step did, and asks what to do next.
pub fn after_step(machine: &mut Machine, element: &Value, depth: usize) -> Result<()> {
    let element = printer::beginning(machine.world(), element, SHOWN_BYTES)?;
    let stack = stack_line(machine, SHOWN_BYTES)?;
    machine.env.console.write(format!("Stepped: {element} (frames: {depth})\n{stack}"))?;
    let answer = io::ask(&mut machine.env, "Enter steps, r resumes, b breaks: ")?;
    let choice = answer.map_or(Some('r'), |line| line.trim().to_lowercase().chars().next());
    set_stepping(machine, !matches!(choice, Some('r' | 'b')));
    if choice == Some('b') { Err(Error::new("stopped while single-stepping")) } else { Ok(()) }
}

fn document(machine: &mut Machine) -> Result<()> {
    let [name] = machine.stack.peek()?;
    let name = store::name_argument(name)?;
    let value = store::value_of(machine, name)?;
    let world = machine.world();
    let text = match Object::of(&value) {
        Object::Builtin(name) => {
            let Builtin { name, effect, help, .. } = builtins::get(name);
            format!("{name} {effect}\n{help}")
        }
        Object::Dispatch(dispatch) => describe_rows(world, dispatch),
        object => {
            let (number, kind) = (object.type_number(), object.type_name());
            format!("{} holds an object of type {number}, {kind}.", world[name].text)
        }
    };
    machine.env.console.write_line(text)?;
    machine.stack.discard(1);
    Ok(())
}

fn describe_rows(world: &World, dispatch: &Dispatch) -> String {
    let type_name = |&number: &i64| *TYPE_NAMES.get(number as usize).unwrap_or(&"?");
    let rows = dispatch.rows.iter().map(|row| {
        let types: String = row.types.iter().flat_map(|number| [type_name(number), " "]).collect();
        format!("{} ( {types}-- ... )\n", world[dispatch.name].text)
    });
    rows.collect::<String>() + convert::text(&dispatch.help).unwrap_or_default()
}
