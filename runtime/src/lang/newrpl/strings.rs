//! The commands beyond the core that are for strings alone.

use super::based::Based;
use super::operand::{items, text, whole_number};
use crate::host::limits;
use crate::{Error, Result, Value, words};

words! {
    pub static TABLE in newrpl;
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
        |string: &Value, set: &Value, n: &Value| Ok(Value::str(nth_token(&text(string)?, set, n)?.unwrap_or_default()));
    NTHTOKENPOS "NTHTOKENPOS" "( string separators n -- position:int )" "Where that part starts; -1 if there is none." =
        token_position;
    STRLENCP "STRLENCP" "( string -- length:int )" "The same as `STRLEN`." =
        |string: &Value| Ok(text(string)?.chars().count() as i64);
    FROM_UTF8 "UTF8→" "( string -- codes:list )" "List the code points, as `#` integers." =
        |string: &Value| {
            let code = |character| Based::value(u32::from(character).into(), 16);
            Ok(Value::list(Vec::from_iter(text(string)?.chars().map(code))))
        };
    TO_UTF8 "→UTF8" "( codes -- string:str )" "Make a string from a code point, or a list of them." = from_codes;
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

fn tokens<'a>(string: &'a str, separators: &[char]) -> impl Iterator<Item = &'a str> {
    string.split(separators).filter(|token| !token.is_empty())
}

fn nth_token<'a>(string: &'a str, separators: &Value, n: &Value) -> Result<Option<&'a str>> {
    let index = usize::try_from(whole_number(n)?.saturating_sub(1)).unwrap_or(usize::MAX);
    Ok(tokens(string, &characters(separators)?).nth(index))
}

fn token_position(string: &Value, separators: &Value, n: &Value) -> Result<i64> {
    let string = text(string)?;
    let Some(token) = nth_token(&string, separators, n)? else { return Ok(-1) };
    let offset = token.as_ptr().addr() - string.as_ptr().addr();
    Ok(string[..offset].chars().count() as i64 + 1)
}

fn from_codes(codes: &Value) -> Result<Value> {
    let character = |code: &Value| {
        let character = u32::try_from(whole_number(code)?).ok().and_then(char::from_u32);
        character.ok_or_else(|| Error::new("a number in the list is not a code point"))
    };
    let codes = items(codes).unwrap_or_else(|_| vec![codes.clone()]);
    codes.iter().map(character).collect::<Result<String>>().map(Value::string)
}
