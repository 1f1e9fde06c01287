//! The words that explain RPPy. The glossary reaches them as plain data, so that they link no
//! other word.

use super::repl::turn_page;
use super::update::fields;
use crate::{Env, Result, Value};

pub(super) const INTRO: &str = "\
RPPy is Python's values on a Forth-like stack. A literal pushes itself; a word takes its
arguments from the stack and leaves its results there. A `.` runs what you have typed.

  6 7 * print .                       prints 42
  cube: dup dup * * ; .               defines a word
  limit: 10 ; .                       defines a variable, and `20 *limit =` assigns it
  sign: <0 if 'minus ; then 'plus ; . tests set the flag ZF, and `if` reads it
  5 i= *cube iloop .                  runs `cube` five times

Type `help .` for the words that show you more.
";

pub(super) const HELP: &str = "\
  intro                a first look at the language
  pkern, pkernall      the built-in words: one chapter, or all
  pcomp                the words that act while a line is compiled
  'name pdef           one word, built in or yours
  pdefall              your definitions
  'name edit           change a definition
  pds, pus, prs        the data stack, the user stack, the pending calls
  pdsoff, pdson        hide or show the stack after each line
  'file save           write your definitions to file.rpp; Ctrl-S writes tempsave.rpp
  'file load           replace your definitions by those in file.rpp
  quit                 leave, as Ctrl-Q does
";

pub(super) const LICENCE: &str = "\
rppc, and the runtime that it links into executables, are under the MIT licence.
The RPPy language and its original interpreter are at github.com/raber-beras/RPPy (ISC licence).
";

/// The first chapter of a glossary has the compiler's words, and the others the kernel's.
pub struct Chapter {
    pub title: String,
    /// Each word's name, effect and help.
    pub words: Vec<[String; 3]>,
}

impl Chapter {
    pub fn to_value(&self) -> Value {
        let word = |parts: &[String; 3]| {
            Value::list(parts.iter().map(|part| Value::str(part)).collect::<Vec<_>>())
        };
        let words: Vec<_> = self.words.iter().map(word).collect();
        Value::list(vec![Value::str(&self.title), Value::list(words)])
    }

    fn from_value(value: &Value) -> Option<Self> {
        let text = |value: Value| value.as_str().map(|text| text.to_string()).unwrap_or_default();
        let [title, words] = fields(value)?;
        let words = words.as_list()?.to_vec();
        let words = words.iter().filter_map(fields).map(|parts| parts.map(text)).collect();
        Some(Self { title: text(title), words })
    }

    fn print(&self, env: &mut Env) -> Result<()> {
        env.console.write_line(format!(" {}", self.title))?;
        self.words.iter().try_for_each(|word| env.console.write_line(line(word)))?;
        env.console.write("\n")
    }
}

fn line([name, effect, help]: &[String; 3]) -> String {
    format!("  {name:12} {effect}  {help}")
}

fn chapters(glossary: &Value) -> Vec<Chapter> {
    let chapters = glossary.as_list().map(|list| list.to_vec()).unwrap_or_default();
    chapters.iter().filter_map(Chapter::from_value).collect()
}

/// The line about a kernel word, if there is one of that name.
pub(super) fn describe(glossary: &Value, name: &str) -> Option<String> {
    let mut words = chapters(glossary).into_iter().skip(1).flat_map(|chapter| chapter.words);
    words.find(|[word, ..]| word == name).map(|word| line(&word) + "\n")
}

pub(super) fn print_compiler_words(env: &mut Env, glossary: &Value) -> Result<()> {
    chapters(glossary).iter().take(1).try_for_each(|chapter| chapter.print(env))
}

pub(super) fn print_kernel_words(env: &mut Env, glossary: &Value) -> Result<()> {
    for (number, chapter) in chapters(glossary).iter().skip(1).enumerate() {
        if number > 0 && !turn_page(env)? {
            break;
        }
        chapter.print(env)?;
    }
    Ok(())
}

pub(super) fn print_chosen_chapter(env: &mut Env, glossary: &Value) -> Result<()> {
    let chapters = chapters(glossary);
    for (number, chapter) in chapters.iter().enumerate().skip(1) {
        env.console.write_line(format!("{number:4} {}", chapter.title))?;
    }
    env.console.write(" Which chapter? ")?;
    let answer = env.console.read_line()?.unwrap_or_default();
    let number = answer.trim().parse().ok().filter(|&number: &usize| number > 0);
    match number.and_then(|number| chapters.get(number)) {
        Some(chapter) => chapter.print(env),
        None if answer.trim().is_empty() => Ok(()),
        None => env.console.write_line(" There is no such chapter"),
    }
}
