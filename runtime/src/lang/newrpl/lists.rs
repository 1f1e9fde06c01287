//! The commands for lists and strings beyond the core that run no program.

use super::arithmetic::{difference, plus, times};
use super::array::{self, Array};
use super::based::Based;
use super::logic::same;
use super::operand::{Walk, expected, items, number, text, whole_number};
use super::sequence::{size, slice};
use super::stack::replace;
use super::tag::{self, untagged};
use crate::host::limits;
use crate::{Env, Error, Result, Stack, Value, View, forms, words};

words! {
    pub static TABLE in newrpl;
    SUM_LIST "ΣLIST" "( list -- sum )" "Join the elements with `+`." =
        |env: &mut Env, list: &Value| fold(list, |a, b| plus(env, a, b));
    PRODUCT_LIST "ΠLIST" "( list -- product )" "Join the elements with `*`." = |list: &Value| fold(list, times);
    DELTA_LIST "ΔLIST" "( list -- differences:list )" "Take each element from the next." = differences;
    SORT "SORT" "( list -- sorted:list )" "Put numbers in ascending order." = sort;
    RHEAD "RHEAD" "( sequence -- last )" "Take the last element or character." = last;
    RTAIL "RTAIL" "( sequence -- rest:list|str )" "Drop the last element or character, if any." =
        |sequence: &Value| slice(sequence, 1, length(sequence)? - 1);
    REPL "REPL" "( sequence position part -- changed:list|str )" "Overwrite from a position on." = overwrite;
    POSREV "POSREV" "( sequence x -- position:int )" "Like `POS`, but find the last." = last_position;
    SREPL "SREPL" "( string old new -- changed:str count:int )" "Replace every occurrence of a string." = substitute;
    SREV "SREV" "( string -- reversed:str )" "Reverse a string." =
        |string: &Value| Ok(Value::string(text(string)?.chars().rev().collect()));
    TRIM "TRIM" "( string characters -- trimmed:str )" "Cut these characters from the right end." =
        |string: &Value, set: &Value| Ok(Value::str(text(string)?.trim_end_matches(&*characters(set)?)));
    RTRIM "RTRIM" "( string characters -- trimmed:str )" "Cut these characters from the left end." =
        |string: &Value, set: &Value| Ok(Value::str(text(string)?.trim_start_matches(&*characters(set)?)));
    NTOKENS "NTOKENS" "( string separators -- count:int )" "Count the parts between separators." =
        |string: &Value, set: &Value| Ok(tokens(&text(string)?, &characters(set)?).count() as i64);
    NTHTOKEN "NTHTOKEN" "( string separators n -- token:str )" "Take the nth such part; empty if there is none." =
        nth_token;
    FROM_UTF8 "UTF8→" "( string -- codes:list )" "List the code points, as `#` integers." =
        |string: &Value| {
            let code = |character| Based::value(u32::from(character).into(), 16);
            Ok(Value::list(Vec::from_iter(text(string)?.chars().map(code))))
        };
    TO_UTF8 "→UTF8" "( codes -- string:str )" "Make a string from a list of code points." = from_codes;
}

words! {
    pub static HIDDEN in newrpl;
    ANY_SIZE "any-size" "( x -- size:int|list )" "`SIZE`, in a program that may have arrays." =
        |x: &Value| Array::shape_of(x).map_or_else(|| Value::int(size(x)), |shape| shape.dimensions()),
        forms![(LIST) => Length(A); (STR) => Call(INT);];
    EXPLODE "explode" "( x -- ... )" "`OBJ→` of anything but a string." = explode;
}

fn fold(list: &Value, mut join: impl FnMut(&Value, &Value) -> Result<Value>) -> Result<Value> {
    let mut items = items(list)?.into_iter();
    let first = items.next().ok_or_else(|| Error::new("the list is empty"))?;
    items.try_fold(first, |so_far, item| join(&so_far, &item))
}

pub(super) fn two_or_more(list: &Value) -> Result<Vec<Value>> {
    Some(items(list)?)
        .filter(|items| items.len() >= 2)
        .ok_or_else(|| Error::new("the list needs two elements or more"))
}

fn differences(list: &Value) -> Result<Value> {
    let items = two_or_more(list)?;
    let differences = items.windows(2).map(|pair| difference(&pair[1], &pair[0]));
    differences.collect::<Result<Vec<_>>>().map(Value::list)
}

fn sort(list: &Value) -> Result<Value> {
    let mut items = items(list)?;
    if items.iter().all(|item| item.as_int().is_some()) {
        items.sort_unstable_by_key(Value::as_int);
        return Ok(Value::list(items));
    }
    let keyed = items.iter().map(|item| Ok((number(item)?, item)));
    let mut keyed = keyed.collect::<Result<Vec<_>>>()?;
    keyed.sort_by(|(a, _), (b, _)| a.compare(b));
    Ok(Value::list(Vec::from_iter(keyed.into_iter().map(|(_, item)| item.clone()))))
}

fn length(sequence: &Value) -> Result<i64> {
    match untagged(sequence).view() {
        View::List(list) => Ok(list.len() as i64),
        View::Str(text) => Ok(text.char_count() as i64),
        _ => Err(expected("a list or a string", sequence)),
    }
}

fn last(sequence: &Value) -> Result<Value> {
    match length(sequence)? {
        0 => Err(Error::new("an empty list or string has no last element")),
        end => slice(sequence, end, end)
            .map(|part| part.as_list().and_then(|list| list.get(0)).unwrap_or(part)),
    }
}

fn overwrite(sequence: &Value, position: &Value, part: &Value) -> Result<Value> {
    let (last, position) = (length(sequence)? + 1, whole_number(position)?);
    if !(1..=last).contains(&position) {
        return Err(Error::new(format!("the position must be from 1 to {last}")));
    }
    let before = slice(sequence, 1, position - 1)?;
    let after = |replaced: usize| slice(sequence, position + replaced as i64, i64::MAX);
    if let Some(before) = before.as_str() {
        let part = text(part)?;
        return Ok(Value::string(
            [before, &*part, &*text(&after(part.chars().count())?)?].concat(),
        ));
    }
    let part = items(part).unwrap_or_else(|_| vec![part.clone()]);
    let after = items(&after(part.len())?)?;
    Ok(Value::list([items(&before)?, part, after].concat()))
}

fn last_position(env: &mut Env, sequence: &Value, wanted: &Value) -> Result<i64> {
    if let Ok(string) = text(sequence) {
        let offset = string.rfind(&*text(wanted)?);
        return Ok(offset.map_or(0, |offset| string[..offset].chars().count() as i64 + 1));
    }
    let (names, mut walk) = (env.state(), Walk::default());
    for (index, item) in items(sequence)?.iter().enumerate().rev() {
        if same(names, item, wanted, &mut walk)? {
            return Ok(index as i64 + 1);
        }
    }
    Ok(0)
}

fn substitute(string: &Value, old: &Value, new: &Value) -> Result<(Value, i64)> {
    let (string, old, new) = (text(string)?, text(old)?, text(new)?);
    if old.is_empty() {
        return Ok((Value::str(&string), 0));
    }
    let count = string.matches(&*old).count();
    limits::check_text(count.saturating_mul(new.len()).saturating_add(string.len()))?;
    Ok((Value::string(string.replace(&*old, &new)), count as i64))
}

fn characters(string: &Value) -> Result<Vec<char>> {
    Ok(text(string)?.chars().collect())
}

fn tokens<'a>(string: &'a str, separators: &'a [char]) -> impl Iterator<Item = &'a str> {
    string.split(separators).filter(|token| !token.is_empty())
}

fn nth_token(string: &Value, separators: &Value, position: &Value) -> Result<Value> {
    let index = usize::try_from(whole_number(position)?.saturating_sub(1)).unwrap_or(usize::MAX);
    Ok(Value::str(tokens(&text(string)?, &characters(separators)?).nth(index).unwrap_or_default()))
}

fn from_codes(codes: &Value) -> Result<Value> {
    let character = |code: &Value| {
        let character = u32::try_from(whole_number(code)?).ok().and_then(char::from_u32);
        character.ok_or_else(|| Error::new("a number in the list is not a code point"))
    };
    items(codes)?.iter().map(character).collect::<Result<String>>().map(Value::string)
}

fn explode(stack: &mut Stack) -> Result<()> {
    let [object] = stack.peek()?;
    let parts = match (tag::parts(object), object.as_list()) {
        (Some((label, object)), _) => vec![label, object],
        (_, Some(list)) => [list.to_vec(), vec![Value::int(list.len() as i64)]].concat(),
        _ if Array::shape_of(object).is_some() => return array::words::spread(stack),
        _ => return Err(expected("a list, a string, an array or a tagged object", object)),
    };
    replace(stack, 1, parts)
}
