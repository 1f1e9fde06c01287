//! The words that show, change and save the dictionary.

use super::own_sources::OwnSources;
use super::repl::{self, Repl};
use super::{Dictionary, QUICK_SAVE_STEM, Update, calls, listing, manual, reload};
use crate::host::fs;
use crate::lang::rppy::ADDED;
use crate::python::object::types::type_name;
use crate::{Env, Error, Globals, Machine, Result, Stack, Value, View, words};

const DEFINITIONS_PER_PAGE: usize = 10;

words! {
    pub static INSPECTION in rppy_dictionary;
    PDEF "pdef" "( name $GLOSSARY -- )" "Show a word: its definition and older versions." = pdef;
    PDEFALL "pdefall" "( -- )" "List the definitions with their indexes and docstrings." = pdefall;
    PEXLST "pexlst" "( idx -- )" "List up to 50 slots, from an index on." = pexlst;
    PRS "prs" "( -- )" "List the pending calls, innermost first." = calls::print;
    REFDEF "refdef" "( name -- list )" "List the definitions that refer to one." = refdef;
    PKERN "pkern" "( $GLOSSARY -- )" "Ask for a chapter and list its kernel words." =
        manual::print_chosen_chapter;
    PKERNALL "pkernall" "( $GLOSSARY -- )" "List all kernel words." = manual::print_kernel_words;
    PCOMP "pcomp" "( $GLOSSARY -- )" "List the compiler words." = manual::print_compiler_words;
    PDSON "pdson" "( -- )" "Make the REPL show the stack after each run." =
        |env: &mut Env| env.state::<Repl>().hides_stack = false;
    PDSOFF "pdsoff" "( -- )" "Stop the REPL from showing the stack." =
        |env: &mut Env| env.state::<Repl>().hides_stack = true;
    HELP "help" "( -- )" "List the words that help you find your way." =
        |env: &mut Env| env.console.write(manual::HELP);
    INTRO "intro" "( -- )" "Print a first look at the language." =
        |env: &mut Env| env.console.write(manual::INTRO);
    LICENSE "license" "( -- )" "Print the licence." =
        |env: &mut Env| env.console.write(manual::LICENCE);
}

words! {
    pub static EDITING in rppy_dictionary;
    DELDEF "deldef" "( name -- )" "Forget a name; code that already uses it goes on working." =
        deldef;
    REPDEF "repdef" "( name -- )" "Point the users of a word's older versions at its newest." =
        repdef;
    EDIT "edit" "( name -- )" "Put a definition in the REPL's line editor, or else print it." = edit;
    SAVE "save" "( path -- )" "Write the definitions to `path.rpp`, as an image." = save;
    QUICK_SAVE "s." "( -- )" "Write the definitions to `tempsave.rpp`." = quick_save;
    LOAD "load" "( path -- ! )" "Replace all definitions by those in `path.rpp`." = repl::load;
    QUIT "quit" "( -- ! )" "End the program with status 0, or leave the REPL." = repl::quit;
}

words! {
    pub static SUPPORT in rppy_dictionary;
    UPDATE "update-dictionary" "( $update -- )" "Take in what has been compiled since." = update;
    NOTE_SOURCE "note-source" "( $name -- )" "Keep `save` from replacing a source file." =
        |env: &mut Env, name: &Value| name_of(name).map(|name| env.state::<OwnSources>().add(name));
    RELOAD "reload-values" "( $path $generation $end -- )" "Take the values of an image." =
        reload::reload;
}

fn update(env: &mut Env, data: &Value) {
    if let Some(update) = Update::from_value(data) {
        update.apply(env.state());
    }
}

pub(super) fn name_of(value: &Value) -> Result<&str> {
    value.as_str().map(|name| name.as_str()).ok_or_else(|| {
        Error::of("TypeError", format!("the name must be a str, not {}", type_name(value)))
    })
}

/// The dictionary with the variables' present values.
fn current<'a>(env: &'a mut Env, globals: &Globals) -> &'a mut Dictionary {
    let dictionary = env.state::<Dictionary>();
    dictionary.read_cells(globals);
    dictionary
}

fn pdef(stack: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    let [name, glossary] = stack.peek().map_err(|_| Error::underflow(1, 0))?;
    let name = name_of(name)?;
    let dictionary = current(env, globals);
    // The original shows a kernel word even if a definition hides it, but it has fewer of them.
    let hidden = dictionary.names.contains_key(name) && ADDED.split(' ').any(|word| word == name);
    let text = match manual::describe(glossary, name).filter(|_| !hidden) {
        Some(line) => line,
        None => dictionary.describe(name)?,
    };
    env.console.write(text)?;
    stack.discard(2);
    Ok(())
}

fn pdefall(env: &mut Env) -> Result<()> {
    let names = &env.state::<Dictionary>().names;
    let lines: Vec<_> = names.iter().map(|(name, entry)| listing::summary(name, entry)).collect();
    for (number, page) in lines.chunks(DEFINITIONS_PER_PAGE).enumerate() {
        if number > 0 && !repl::turn_page(env)? {
            break;
        }
        env.console.write(page.concat())?;
    }
    env.console.write_line(format!("\n High Level Dictionary Definitions:  {}", lines.len()))
}

fn pexlst(stack: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    let [start] = stack.peek()?;
    let dictionary = current(env, globals);
    let last = dictionary.slots.len();
    let start = match start.view() {
        View::Bool(truth) => Some(usize::from(truth)),
        _ => super::slot::as_index(start).filter(|&start| start <= last),
    };
    let start = start.ok_or_else(|| Error::new(format!("needs an index from 0 to {last}")))?;
    let text = dictionary.list_slots(start)?;
    env.console.write(text)?;
    stack.discard(1);
    Ok(())
}

fn refdef(stack: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    let [name] = stack.peek()?;
    let dictionary = current(env, globals);
    let users = dictionary.users(dictionary.find(name_of(name)?)?.index);
    stack.discard(1);
    stack.push(Value::list(users.into_iter().map(Value::str).collect::<Vec<_>>()));
    Ok(())
}

fn deldef(env: &mut Env, name: &Value) -> Result<()> {
    let (name, dictionary) = (name_of(name)?, env.state::<Dictionary>());
    let index = dictionary.find(name)?.index;
    dictionary.names.shift_remove(name);
    env.console.write_line(format!("\"{name}\" at index {index} deleted"))
}

fn repdef(Machine { stack, globals, env }: &mut Machine) -> Result<()> {
    let [name] = stack.peek()?;
    let (name, dictionary) = (name_of(name)?, current(env, globals));
    let newest = dictionary.find(name)?.index;
    let report = match dictionary.versions(name).len().saturating_sub(1) {
        0 => "  No old definitions to replace".to_owned(),
        older => {
            let count = dictionary.redirect(name, newest, globals);
            format!("  Replacing {older} older definitions\n  Replaced in {count} definitions")
        }
    };
    env.console.write_line(report)?;
    stack.discard(1);
    Ok(())
}

fn edit(stack: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    let [name] = stack.peek()?;
    let source = current(env, globals).source(name_of(name)?)?;
    match env.state::<Repl>() {
        Repl { interactive: true, edit, .. } => *edit = Some(source),
        _ => env.console.write_line(source)?,
    }
    stack.discard(1);
    Ok(())
}

fn save(stack: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    let [path] = stack.peek()?;
    if save_as(name_of(path)?, env, globals)? {
        stack.discard(1);
    }
    Ok(())
}

fn quick_save(_: &mut Stack, env: &mut Env, globals: &Globals) -> Result<()> {
    save_as(QUICK_SAVE_STEM, env, globals).map(drop)
}

/// Says whether there was anything to save.
fn save_as(stem: &str, env: &mut Env, globals: &Globals) -> Result<bool> {
    let dictionary = current(env, globals);
    let (count, end) = (dictionary.names.len(), dictionary.end);
    if count == 0 {
        env.console.write_line("No definitions to save")?;
        return Ok(false);
    }
    let (path, image) = (format!("{stem}.rpp"), dictionary.image()?);
    let unwritable = |cause: &str| Error::of("OSError", format!("cannot write {path}: {cause}"));
    if env.state::<OwnSources>().include(&path) {
        return Err(unwritable("it is this program's source text; choose another name"));
    }
    env.console
        .write_file(&path, image.as_bytes(), |error| unwritable(&fs::describe_error(&error)))?;
    env.state::<Repl>().saved_up_to = end;
    env.console.write_line(format!("Saved: {count} definitions to {path}"))?;
    Ok(true)
}
