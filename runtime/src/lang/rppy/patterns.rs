//! Regular expressions. Only these words and the Python subset link the engine.

use crate::python::pattern::{Flags, Pattern, Search};
use crate::{Env, Result, Value, words};

words! {
    pub static TABLE in rppy_patterns;
    MATCH "rematch" "( text pattern -- groups:list|none $ZF:int )"
        "List the first match and its groups, or give None. Set ZF if there is one." =
        |env: &mut Env, text: &Value, pattern: &Value| search(env, text, pattern, |search| {
            Ok(search.first()?.map_or((Value::NONE, 0_i64), |groups| (groups, 1)))
        });
    FIND_ALL "refindall" "( text pattern -- list:list )"
        "List the matches, or their groups if the pattern has any." =
        |env: &mut Env, text: &Value, pattern: &Value| search(env, text, pattern, |search| search.find_all());
    SPLIT "resplit" "( text pattern -- list:list )"
        "Split at each match, keeping the text of any groups." =
        |env: &mut Env, text: &Value, pattern: &Value| search(env, text, pattern, |search| search.split(usize::MAX));
    SUBSTITUTE "resub" "( text pattern replacement -- result:str|bytes )"
        "Replace each match. In the replacement, `\\1` and `\\g<name>` stand for groups." =
        |env: &mut Env, text: &Value, pattern: &Value, replacement: &Value| {
            search(env, text, pattern, |search| Ok(search.replace(usize::MAX, replacement)?.0))
        };
}

fn search<T>(
    env: &mut Env,
    text: &Value,
    pattern: &Value,
    run: impl FnOnce(Search) -> Result<T>,
) -> Result<T> {
    let pattern = Pattern::cached(pattern, Flags::NONE, env)?;
    run(Search::of(&pattern, text)?)
}
