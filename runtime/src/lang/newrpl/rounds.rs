//! The commands that run a program for each element. Compiled code does the running:
//!
//! ```text
//! BEGIN; while NEXT_ROUND { run the program }; FINISH, or ABANDON after a failure
//! ```
//!
//! Meanwhile the stack is set aside, so that all there is on it at the end are the results.

use std::mem::swap;
use std::vec::IntoIter;

use super::arithmetic::sum;
use super::lists::two_or_more;
use super::names::Symbol;
use super::operand::{check_elements, compare, expected, items, name, number, positive};
use super::tag::untagged;
use crate::host::limits;
use crate::{Env, Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    NSUB "NSUB" "( -- n:int )" "The number of the window that `DOSUBS` is at." =
        |env: &mut Env| window(env).map(|(number, _)| number);
    ENDSUB "ENDSUB" "( -- n:int )" "How many windows `DOSUBS` has in all." =
        |env: &mut Env| window(env).map(|(_, count)| count);
}

words! {
    pub static HIDDEN in newrpl;
    BEGIN_DOLIST "begin-dolist" "( ... n program -- program )" "Start `DOLIST`." = side_by_side;
    BEGIN_DOSUBS "begin-dosubs" "( list n program -- program )" "Start `DOSUBS`." = windows;
    BEGIN_MAP "begin-map" "( list program -- program )" "Start `MAP`." =
        |stack: &mut Stack, env: &mut Env| map(stack, env, Results::Gathered);
    BEGIN_MAP_SPREAD "begin-map-spread" "( list program -- program )" "Start `MAPLIST→`." =
        |stack: &mut Stack, env: &mut Env| map(stack, env, Results::Spread);
    BEGIN_EVAL "begin-eval" "( list -- )" "Start `EVAL` of a list." = |stack: &mut Stack, env: &mut Env| {
        let [list] = stack.peek()?;
        Rounds::new(1, leaves(list)?).start(stack, env)
    };
    BEGIN_STREAM "begin-stream" "( list program -- program )" "Start `STREAM`." = stream;
    BEGIN_SEQ "begin-seq" "( program name from to step -- program name )"
        "Start `SEQ`, whose rounds each get the counter." = sequence;
    NEXT_ROUND "next-round" "( ... -- ... more )" "Push what the next round takes, if there is one." = next_round;
    FINISH "finish-rounds" "( ... -- ... )" "Put the results on the stack that was set aside." = finish;
    ABANDON "abandon-rounds" "( ... -- ... )" "Bring back the stack that was set aside, with the operands." =
        |stack: &mut Stack, env: &mut Env| {
            if let Some(mut rounds) = env.state::<Running>().0.pop() {
                stack.edit(|values| swap(values, &mut rounds.set_aside));
            }
        };
}

/// Each holds far more memory than a call does, so endless recursion must end sooner.
const MAX_RUNNING: usize = 1 << 20;

/// Innermost last.
#[derive(Default)]
struct Running(Vec<Rounds>);

/// Pushes the operands of the round with this index, or says that there is no such round.
type Feed = Box<dyn FnMut(&mut Stack, usize) -> Result<bool>>;

enum Results {
    Gathered,
    Spread,
    /// Only the top one counts.
    Last,
}

struct Rounds {
    /// The stack as the command found it.
    set_aside: Vec<Value>,
    operands: usize,
    results: Results,
    feed: Feed,
    started: usize,
    /// For `DOSUBS`.
    windows: Option<usize>,
}

impl Rounds {
    fn new(operands: usize, feed: impl FnMut(&mut Stack, usize) -> Result<bool> + 'static) -> Self {
        let (set_aside, results, feed) = (Vec::new(), Results::Gathered, Box::new(feed));
        Self { set_aside, operands, results, feed, started: 0, windows: None }
    }

    fn start(mut self, stack: &mut Stack, env: &mut Env) -> Result<()> {
        let Running(running) = env.state();
        if running.len() == MAX_RUNNING {
            return Err(Error::exhausted());
        }
        stack.edit(|values| swap(values, &mut self.set_aside));
        running.push(self);
        Ok(())
    }

    fn begin(self, stack: &mut Stack, env: &mut Env, program: &Value) -> Result<()> {
        let program = untagged(program).into_owned();
        Symbol::of(&program).ok_or_else(|| expected("a program or a name", &program))?;
        self.start(stack, env)?;
        stack.push(program);
        Ok(())
    }
}

fn side_by_side(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let [count, program] = stack.peek()?.clone();
    if count.as_list().is_some() {
        return Err(Error::new("the count of lists must come before the program"));
    }
    let count = positive(&count)?;
    let lists = stack.top(count + 2)?[..count].iter().map(items).collect::<Result<Vec<_>>>()?;
    let length = lists[0].len();
    if length == 0 || lists.iter().any(|list| list.len() != length) {
        return Err(Error::new("the lists must be of one length, and not empty"));
    }
    let feed = move |stack: &mut Stack, round: usize| {
        lists.iter().filter_map(|list| list.get(round)).for_each(|item| stack.push(item.clone()));
        Ok(round < length)
    };
    Rounds::new(count + 2, feed).begin(stack, env, &program)
}

fn windows(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let [list, width, program] = stack.peek()?.clone();
    let (items, width) = (items(&list)?, positive(&width)?);
    let spare = items.len().checked_sub(width);
    let count = 1 + spare.ok_or_else(|| Error::new("the list is shorter than the window"))?;
    let feed = move |stack: &mut Stack, round: usize| {
        items
            .get(round..round + width)
            .into_iter()
            .flatten()
            .for_each(|item| stack.push(item.clone()));
        Ok(round < count)
    };
    Rounds { windows: Some(count), ..Rounds::new(3, feed) }.begin(stack, env, &program)
}

fn window(env: &mut Env) -> Result<(i64, i64)> {
    let mut running = env.state::<Running>().0.iter().rev();
    let innermost =
        running.find_map(|rounds| Some((rounds.started as i64, rounds.windows? as i64)));
    innermost.ok_or_else(|| Error::new("no `DOSUBS` is running"))
}

fn map(stack: &mut Stack, env: &mut Env, results: Results) -> Result<()> {
    let [list, program] = stack.peek()?.clone();
    Rounds { results, ..Rounds::new(2, leaves(&list)?) }.begin(stack, env, &program)
}

/// Goes down into nested lists, and gathers the results of each as it ends.
fn leaves(list: &Value) -> Result<impl FnMut(&mut Stack, usize) -> Result<bool> + use<>> {
    // What is left of each open list, and where its results start on the stack.
    let mut open: Vec<(IntoIter<Value>, usize)> = vec![(items(list)?.into_iter(), 0)];
    let mut visited = 0;
    Ok(move |stack: &mut Stack, _| {
        while let Some((mut rest, start)) = open.pop() {
            let Some(item) = rest.next() else {
                if !open.is_empty() {
                    let start = start.min(stack.len());
                    let results = stack.split_off(start);
                    stack.push(Value::list(results));
                }
                continue;
            };
            open.push((rest, start));
            let Some(inner) = item.as_list() else {
                stack.push(item);
                return Ok(true);
            };
            visited += inner.len() + 1;
            check_elements(visited)?;
            limits::deeper(open.len())?;
            open.push((inner.to_vec().into_iter(), stack.len()));
        }
        Ok(false)
    })
}

fn stream(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let [list, program] = stack.peek()?.clone();
    let mut items = two_or_more(&list)?.into_iter();
    let feed = move |stack: &mut Stack, round| {
        let more = items.len() > 0;
        items.by_ref().take(if round == 0 { 2 } else { 1 }).for_each(|item| stack.push(item));
        Ok(more)
    };
    Rounds { results: Results::Last, ..Rounds::new(2, feed) }.begin(stack, env, &program)
}

/// Like `FOR`, it has at least one round.
fn sequence(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let [program, variable, mut counter, end, step] = stack.peek()?.clone();
    name(&variable)?;
    compare(&counter, &end)?;
    let direction = number(&step)?.sign();
    if direction == 0 {
        return Err(Error::new("the step must not be zero"));
    }
    let feed = move |stack: &mut Stack, round| {
        if round > 0 {
            counter = sum(&counter, &step)?;
            if compare(&counter, &end)? as i64 == direction {
                return Ok(false);
            }
        }
        stack.push(counter.clone());
        Ok(true)
    };
    Rounds::new(5, feed).begin(stack, env, &program)?;
    stack.push(variable);
    Ok(())
}

fn next_round(stack: &mut Stack, env: &mut Env) -> Result<()> {
    let mut more = false;
    if let Some(rounds) = env.state::<Running>().0.last_mut() {
        more = (rounds.feed)(stack, rounds.started)?;
        rounds.started += 1;
    }
    stack.push(Value::bool(more));
    Ok(())
}

fn finish(stack: &mut Stack, env: &mut Env) {
    let Some(Rounds { set_aside: mut other, operands, results, .. }) =
        env.state::<Running>().0.pop()
    else {
        return;
    };
    stack.edit(|values| swap(values, &mut other));
    stack.discard(operands);
    match results {
        Results::Gathered => stack.push(Value::list(other)),
        Results::Spread => stack.edit(|values| values.extend(other)),
        Results::Last => stack.edit(|values| values.extend(other.pop())),
    }
}
