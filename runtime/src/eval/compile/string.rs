//! F-strings.

use ruff_python_ast::{self as ast, ConversionFlag, FStringPart, InterpolatedStringElement};

use super::expression::constant;
use super::{Code, Compiler, code};
use crate::python::builtins::format;
use crate::python::object::repr;
use crate::{Result, Value};

fn joined(pieces: Vec<Code>) -> Result<Code> {
    code(move |context| {
        let mut text = String::new();
        pieces.iter().try_for_each(|piece| repr::write_str(&mut text, &piece(context)?))?;
        Ok(Value::string(text))
    })
}

impl Compiler {
    pub(super) fn f_string(&mut self, string: &ast::FStringValue) -> Result<Code> {
        let compile = |part: &FStringPart| match part {
            FStringPart::Literal(literal) => constant(Value::str(&literal.value)),
            FStringPart::FString(string) => self.elements(&string.elements),
        };
        joined(string.iter().map(compile).collect::<Result<_>>()?)
    }

    fn elements(&mut self, elements: &[InterpolatedStringElement]) -> Result<Code> {
        let mut pieces = Vec::new();
        for element in elements {
            match element {
                InterpolatedStringElement::Literal(text) => {
                    pieces.push(constant(Value::str(&text.value))?)
                }
                InterpolatedStringElement::Interpolation(field) => {
                    if let Some(label) = &field.debug_text {
                        pieces.push(constant(Value::string(
                            [label.leading(), label.expression(), label.trailing()].concat(),
                        ))?);
                    }
                    pieces.push(self.nested(|compiler| compiler.field(field))?);
                }
            }
        }
        joined(pieces)
    }

    fn field(&mut self, field: &ast::InterpolatedElement) -> Result<Code> {
        let value = self.expression(&field.expression)?;
        let specification =
            self.elements(field.format_spec.as_ref().map_or(&[], |spec| &spec.elements))?;
        let conversion = match (field.conversion, &field.debug_text, &field.format_spec) {
            (ConversionFlag::None, Some(_), None) => ConversionFlag::Repr,
            (conversion, ..) => conversion,
        };
        code(move |context| {
            let (value, specification) = (value(context)?, specification(context)?);
            let value = match conversion {
                ConversionFlag::None => value,
                ConversionFlag::Str => repr::str(&value)?,
                ConversionFlag::Repr => Value::string(repr::repr(&value)?),
                ConversionFlag::Ascii => Value::string(repr::ascii(&value)?),
            };
            format::format(&value, &repr::text(&specification)?).map(Value::string)
        })
    }
}
