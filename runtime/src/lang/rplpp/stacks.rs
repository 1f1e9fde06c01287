//! The two stacks. The second is a list that the front end keeps in a global.

use super::convert::{describe, to_number};
use crate::machine::stack::MAX_DEPTH;
use crate::{Error, Result, Stack, Value, forms, words};

words! {
    pub static TABLE in rplpp;
    DUPLICATE ":" "( a -- a a )" "Copy the top value.";
    DROP "\\" "( a -- )" "Drop the top value.";
    REVERSE "<>" "( ... n -- ... )" "Reverse the n values below n; `2 <>` swaps." = reverse;
    TO_SECOND "2<" "( a $second -- )" "Move a value to the second stack." =
        to_second, forms![(ANY, LIST) => Append(B, A);];
    FROM_SECOND "2>" "( $second -- a:none|float|str|list )"
        "Move a value back from the second stack; undef if that is empty." =
        |second: &Value| second.as_list().and_then(|list| list.items_mut().pop()).unwrap_or_default(),
        forms![(LIST) => Pop(A);];
}

/// Pops a count, and gives the position of the deepest of that many values.
pub(super) fn counted(stack: &mut Stack) -> Result<usize> {
    let [count] = stack.peek()?;
    let (count, present) = (to_number(count)?.ceil(), stack.len() - 1);
    let Some(first) = present.checked_sub(count as usize) else {
        let count = describe(&Value::float(count));
        let message = format!("the count is {count}, but the stack holds {present} below it");
        return Err(Error::new(format!("stack underflow: {message}")));
    };
    stack.discard(1);
    Ok(first)
}

fn reverse(stack: &mut Stack) -> Result<()> {
    let first = counted(stack)?;
    stack[first..].reverse();
    Ok(())
}

fn to_second(value: &Value, second: &Value) -> Result<()> {
    let Some(second) = second.as_list().filter(|list| list.len() < MAX_DEPTH) else {
        return Err(Error::exhausted());
    };
    second.items_mut().push(value.clone());
    Ok(())
}
