//! The pending calls that `prs` lists. Only a program that mentions `prs` keeps them.

use crate::{Env, Result, Value, words};

words! {
    /// What the front end puts around each call.
    pub static SUPPORT in rppy_calls;
    ENTER "enter-call" "( $caller $times -- )" "Note pending calls, by a name or a slot's index." =
        enter;
    LEAVE "leave-call" "( -- )" "Forget the innermost pending call." = leave;
    MARK "mark-calls" "( -- mark:int )" "Mark the calls that are pending now." =
        |env: &mut Env| env.state::<Calls>().0.len() as i64;
    UNWIND "unwind-calls" "( $mark -- )" "Forget the calls since a mark." =
        |env: &mut Env, mark: &Value| env.state::<Calls>().0.truncate(count(mark));
}

/// Each with the number of times it is pending: the original queues every round of a loop at once.
#[derive(Default)]
pub struct Calls(Vec<(Value, usize)>);

fn count(number: &Value) -> usize {
    number.as_int().and_then(|number| number.try_into().ok()).unwrap_or(0)
}

fn enter(env: &mut Env, caller: &Value, times: &Value) {
    if count(times) > 0 {
        env.state::<Calls>().0.push((caller.clone(), count(times)));
    }
}

fn leave(env: &mut Env) {
    let Calls(calls) = env.state();
    match calls.last_mut() {
        Some((_, times @ 2..)) => *times -= 1,
        _ => _ = calls.pop(),
    }
}

pub(super) fn print(env: &mut Env) -> Result<()> {
    let calls = env.state::<Calls>().0.clone();
    let total = calls.iter().fold(0_usize, |total, (_, times)| total.saturating_add(*times));
    env.console.write_line(format!(" Return stack items:{total}"))?;
    let callers =
        calls.iter().rev().flat_map(|(caller, times)| std::iter::repeat_n(caller, *times));
    for (depth, caller) in (1..=total).rev().zip(callers) {
        env.console.write_line(match caller.as_str() {
            Some(name) => format!("{depth} return from: {name}"),
            None => format!("{depth} return at:  {}", count(caller)),
        })?;
    }
    Ok(())
}
