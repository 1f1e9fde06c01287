//! The values of strings and expression tokens.

use rpp_runtime::Value;
use rpp_runtime::eval::{self, Refusal};
use rpp_runtime::python::object::number_text::parse_int;
use rpp_runtime::python::object::unicode::is_decimal;

use super::lexer::{Lexer, Token};
use super::parser::Rejection;
use crate::source::Span;
use crate::source::diagnostic::Diagnostic;

/// Digits alone are decimal even after a zero or in another script, which Python would refuse.
pub fn expression(text: &str) -> Result<Value, Refusal> {
    let digits = text.chars().all(is_decimal);
    digits.then(|| parse_int(text, 10)).flatten().map_or_else(|| eval::literal(text), Ok)
}

/// Reads the string that `opener` starts.
pub fn string(opener: Token, lexer: &mut Lexer) -> Result<Value, Rejection> {
    let closer = match opener.text {
        "\"\"\"" => return long_string(opener, lexer),
        "->" => "<-",
        quote => quote,
    };
    let error = match lexer.quoted(closer) {
        Some("") => Diagnostic::error("this kind of string cannot be empty")
            .at(lexer.span_from(opener.span.range().start), "the first space is not part of it")
            .help("write `emptystr`, or add a second space for a string of one"),
        Some(text) => return Ok(Value::str(text)),
        None => {
            lexer.skip_line();
            Diagnostic::error(format!("this string has no closing `{closer}`"))
                .at(opener.span, "it must end on the same line")
                .help("a string between `\"\"\"` and `\"\"\"` may span lines")
        }
    };
    Err(error.into())
}

/// Skips the rest of the line after a string that spans lines, and warns if code is lost.
pub fn skip_after(string: Span, lexer: &mut Lexer) -> Option<Diagnostic> {
    if !lexer.text_of(string).contains('\n') {
        return None;
    }
    let lost = lexer.rest_of_line().trim_start();
    lexer.skip_line();
    (!lost.is_empty() && !lost.starts_with('#')).then(|| {
        Diagnostic::warning("the rest of the line after a string that spans lines is ignored")
            .at(lexer.span_from(lexer.position() - lost.len()), "")
            .help("move it to the next line")
    })
}

fn long_string(opener: Token, lexer: &mut Lexer) -> Result<Value, Rejection> {
    let Some(source) = lexer.long_string() else {
        let error = Diagnostic::error("this string has no closing `\"\"\"`");
        return Err(Rejection::Unfinished(error.at(opener.span, "it starts here")));
    };
    eval::literal(&source).map_err(|refusal| {
        let (Refusal::NotAnExpression(why) | Refusal::Failed(why) | Refusal::TooBig(why)) = refusal;
        let error = Diagnostic::error("this string is not valid").at(opener.span, why.message());
        error.help("it has Python's escapes, so write `\\\\` for a backslash").into()
    })
}
