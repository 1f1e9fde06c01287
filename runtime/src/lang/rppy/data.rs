//! CSV rows and digests.

use sha2::{Digest, Sha256};

use super::operands::ARRAY;
use crate::host::foreign;
use crate::python::container::compare::truth;
use crate::python::io::csv;
use crate::python::io::file::File;
use crate::python::object::errors::wrong_type;
use crate::python::object::iterate::with_items;
use crate::{Env, Result, Value, View, words};

const BLOCK_SIZE: i64 = 64 * 1024;

words! {
    pub static TABLE in rppy_data;
    CSV_LINE "csvline" "( cells -- line:str )" "Write a list as one CSV row, without a line end." =
        |cells: &Value| with_items(ARRAY.check(cells)?, csv::line).map(Value::string);
    SHA256 "sha256" "( data -- hex:str )"
        "The SHA-256 digest of bytes, of a string as UTF-8, or of the rest of a file." = sha256;
}

fn sha256(env: &mut Env, data: &Value) -> Result<Value> {
    let mut hasher = Sha256::new();
    let mut add = |data: &Value| {
        match data.view() {
            View::Str(text) => hasher.update(foreign::encode(text)),
            View::Bytes(bytes) => hasher.update(&bytes[..]),
            _ => return Err(wrong_type("expected a string, bytes or a file, found {}", data)),
        }
        Ok(())
    };
    match File::of(data, "read") {
        Ok(file) => {
            while let Some(block) = Some(file.read(env, &Value::int(BLOCK_SIZE))?).filter(truth) {
                add(&block)?;
            }
        }
        Err(_) => add(data)?,
    }
    let digits = hasher.finalize().into_iter().flat_map(|byte| [byte >> 4, byte & 15]);
    Ok(Value::string(digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()))
}
