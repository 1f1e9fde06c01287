//! Marks and arrays.

use super::item::{self, expected};
use crate::{Error, Result, Stack, Value, View, forms, words};

words! {
    pub static TABLE in rpn;
    MARK "[" "( -- mark:none )" "Push a mark." = || item::MARK;
    GATHER "]" "( mark ... -- array )" "Gather the items above the topmost mark into an array." = gather;
    LENGTH "length" "( item -- length:int )" "Count a string's characters or an array's items." =
        length, forms![(STR | LIST) => Length(A);];
}

fn gather(stack: &mut Stack) -> Result<()> {
    let mark = stack.iter().rposition(|item| item.is(&item::MARK));
    let mark = mark.ok_or_else(|| Error::new("there is no `[` on the stack"))?;
    stack[mark] = Value::list(stack.split_off(mark + 1));
    Ok(())
}

fn length(item: &Value) -> Result<i64> {
    match item.view() {
        View::Str(text) => Ok(text.char_count() as i64),
        View::List(array) => Ok(array.len() as i64),
        _ => Err(expected("a string or an array", item)),
    }
}
