//! Words that rearrange the stack.

use super::operand::whole_number;
use crate::{Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    DUP "DUP" "( a -- a a )" "Copy level 1.";
    DUP2 "DUP2" "( a b -- a b a b )" "Copy the top two objects.";
    DUPN "DUPN" "( ... n -- ... )" "Copy the top n objects." = dup_n;
    DROP "DROP" "( a -- )" "Drop level 1.";
    DROP2 "DROP2" "( a b -- )" "Drop the top two objects.";
    DROPN "DROPN" "( ... n -- ... )" "Drop the top n objects." = drop_n;
    SWAP "SWAP" "( a b -- b a )" "Exchange the top two objects.";
    OVER "OVER" "( a b -- a b a )" "Copy level 2 to the top.";
    NIP "NIP" "( a b -- b )" "Drop level 2.";
    ROT "ROT" "( a b c -- b c a )" "Move level 3 to the top.";
    UNROT "UNROT" "( a b c -- c a b )" "Move the top to level 3.";
    PICK "PICK" "( ... n -- ... x )" "Copy level n to the top." = pick;
    ROLL "ROLL" "( ... n -- ... )" "Move level n to the top." =
        |stack: &mut Stack| roll(stack, <[Value]>::rotate_left);
    ROLLD "ROLLD" "( ... n -- ... )" "Move the top to level n." =
        |stack: &mut Stack| roll(stack, <[Value]>::rotate_right);
    DEPTH "DEPTH" "( ... -- ... n )" "Count the objects on the stack." = |stack: &mut Stack| {
        let depth = Value::int(stack.len() as i64);
        stack.push(depth);
    };
    CLEAR "CLEAR" "( ... -- )" "Drop every object." = |stack: &mut Stack| stack.truncate(0);
}

/// Pops a count of at least `least`, and gives the position where that many objects start.
pub fn pop_count(stack: &mut Stack, least: i64) -> Result<usize> {
    let [count] = stack.peek()?;
    let count = whole_number(count)?;
    if count < least {
        return Err(Error::new(format!("the count must be at least {least}")));
    }
    let present = stack.len() - 1;
    let start = present.checked_sub(count as usize);
    let start = start.ok_or_else(|| Error::underflow(count as usize, present))?;
    stack.discard(1);
    Ok(start)
}

fn dup_n(stack: &mut Stack) -> Result<()> {
    let start = pop_count(stack, 0)?;
    stack.check_room(stack.len() - start)?;
    stack.edit(|values| values.extend_from_within(start..));
    Ok(())
}

fn drop_n(stack: &mut Stack) -> Result<()> {
    let start = pop_count(stack, 0)?;
    stack.truncate(start);
    Ok(())
}

fn pick(stack: &mut Stack) -> Result<()> {
    let position = pop_count(stack, 1)?;
    let copy = stack[position].clone();
    stack.push(copy);
    Ok(())
}

fn roll(stack: &mut Stack, rotate: fn(&mut [Value], usize)) -> Result<()> {
    let start = pop_count(stack, 1)?;
    rotate(&mut stack[start..], 1);
    Ok(())
}
