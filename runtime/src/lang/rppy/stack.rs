//! The data stack and the user stack.

use super::operands::{count_on_top, list};
use crate::machine::stack::MAX_DEPTH;
use crate::{Error, Result, Stack, Value, forms, words};

words! {
    pub static TABLE in rppy_stack;
    DUP "dup" "( x -- x x )" "Copy the top value.";
    TWO_DUP "2dup" "( x y -- x y x y )" "Copy the top two values.";
    DROP "drop" "( x -- )" "Discard the top value.";
    TWO_DROP "2drop" "( x y -- )" "Discard the top two values.";
    SWAP "swap" "( x y -- y x )" "Exchange the top two values.";
    OVER "over" "( x y -- x y x )" "Copy the second value to the top.";
    NIP "nip" "( x y -- y )" "Discard the second value.";
    TUCK "tuck" "( x y -- y x y )" "Put a copy of the top value under the second.";
    ROT "rot" "( x y z -- y z x )" "Bring the third value to the top.";
    UNROT "-rot" "( x y z -- z x y )" "Send the top value to third place.";
    PICK "pick" "( ... n -- ... x )" "Copy the value n places down; `0 pick` is `dup`." = pick;
    CLEAR "cleards" "( ... -- )" "Empty the data stack." = |stack: &mut Stack| -> Result<()> {
        stack.truncate(0);
        Ok(())
    };
}

words! {
    pub static USER_TABLE in rppy_stack;
    USER_PUSH "uspush" "( x $US -- )" "Move a value to the user stack." = user_push,
        forms![(ANY, LIST) => Append(B, A);];
    USER_POP "uspop" "( $US -- x )" "Take a value back from the user stack." = user_pop,
        forms![(LIST) => Pop(A);];
    USER_CLEAR "clearus" "( $US -- )" "Empty the user stack." =
        |user: &Value| list(user).map(|user| user.clear());
}

fn pick(stack: &mut Stack) -> Result<()> {
    let below = count_on_top(stack, 0)?;
    let picked = stack.top(below + 2)?[0].clone();
    stack.discard(1);
    stack.push(picked);
    Ok(())
}

fn user_push(item: &Value, user: &Value) -> Result<()> {
    let items = list(user)?;
    if items.len() >= MAX_DEPTH {
        return Err(Error::exhausted());
    }
    items.push(item.clone());
    Ok(())
}

fn user_pop(user: &Value) -> Result<Value> {
    list(user)?.pop().ok_or_else(|| Error::new("the user stack is empty"))
}
