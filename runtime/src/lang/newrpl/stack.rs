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

words! {
    pub static MORE in newrpl;
    DUPDUP "DUPDUP" "( a -- a a a )" "Copy level 1 twice.";
    PICK3 "PICK3" "( a b c -- a b c a )" "Copy level 3 to the top.";
    NEWOB "NEWOB" "( a -- a )" "Do nothing, as objects never share what can change.";
    NDUPN "NDUPN" "( x n -- ... n )" "Leave n copies of x, and n." = copies;
    UNPICK "UNPICK" "( ... x n -- ... )" "Overwrite level n, counted without x and n." = unpick;
}

fn copies(stack: &mut Stack) -> Result<()> {
    let [original, _] = stack.peek()?;
    let count = peek_count(stack, 0)?;
    stack.check_room(count)?;
    let mut copies = vec![original.clone(); count];
    copies.push(Value::int(count as i64));
    replace(stack, 2, copies)
}

fn unpick(stack: &mut Stack) -> Result<()> {
    let level = peek_count(stack, 1)?;
    let position = stack.len() - stack.top(level + 2)?.len();
    stack.discard(1);
    stack[position] = stack.pop()?;
    Ok(())
}

/// Puts `results` in place of the top `operands` objects.
pub(super) fn replace(stack: &mut Stack, operands: usize, results: Vec<Value>) -> Result<()> {
    stack.check_room(results.len())?;
    stack.discard(operands);
    stack.edit(|values| values.extend(results));
    Ok(())
}

/// The count on top of the stack, which must be at least `least`.
#[inline]
pub(super) fn peek_count(stack: &Stack, least: i64) -> Result<usize> {
    let [count] = stack.peek()?;
    match whole_number(count)? {
        count if count < least => Err(Error::new(format!("the count must be at least {least}"))),
        count => Ok(count as usize),
    }
}

/// Pops a count of at least `least`, and gives the position where that many objects start.
pub fn pop_count(stack: &mut Stack, least: i64) -> Result<usize> {
    let (count, present) = (peek_count(stack, least)?, stack.len() - 1);
    let start = present.checked_sub(count).ok_or_else(|| Error::underflow(count, present))?;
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
