//! The dimensions of an array, and positions in it.

use super::Array;
use crate::lang::newrpl::operand::whole_number;
use crate::lang::newrpl::tag::untagged;
use crate::{Error, Result, Value};

const MAX_ELEMENTS: usize = 1 << 24;

/// A vector counts as one row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub(super) is_vector: bool,
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Shape {
    pub(super) fn vector(columns: usize) -> Self {
        Self { is_vector: true, rows: 1, columns }
    }

    pub(super) fn matrix(rows: usize, columns: usize) -> Self {
        Self { is_vector: false, rows, columns }
    }

    /// From a count, a list of one or two, or an array.
    pub(super) fn of(dimensions: &Value) -> Result<Self> {
        let dimensions = untagged(dimensions);
        if let Some(shape) = Array::shape_of(&dimensions) {
            return Ok(shape);
        }
        let count = |x| Ok(usize::try_from(whole_number(x)?).unwrap_or(0));
        let shape = match dimensions.as_list().map(|list| list.to_vec()).as_deref() {
            None => Self::vector(count(&dimensions)?),
            Some([columns]) => Self::vector(count(columns)?),
            Some([rows, columns]) => Self::matrix(count(rows)?, count(columns)?),
            Some(_) => return Err(Error::new("an array has one or two dimensions")),
        };
        shape.len().map(|_| shape)
    }

    pub(super) fn len(self) -> Result<usize> {
        match self.rows.saturating_mul(self.columns) {
            length @ 1..=MAX_ELEMENTS => Ok(length),
            _ => Err(Error::new(format!("an array must have from 1 to {MAX_ELEMENTS} elements"))),
        }
    }

    /// A list of one or two, as `SIZE` gives it.
    pub fn dimensions(self) -> Value {
        self.pair(self.rows, self.columns)
    }

    fn pair(self, row: usize, column: usize) -> Value {
        let both = [row, column].map(|count| Value::int(count as i64));
        Value::list(both[usize::from(self.is_vector)..].to_vec())
    }

    /// A number counts along the rows.
    pub(super) fn index(self, position: &Value) -> Result<usize> {
        match untagged(position).as_list().map(|list| list.to_vec()).as_deref() {
            None => index_below(self.rows * self.columns, position),
            Some([position]) => index_below(self.rows * self.columns, position),
            Some([row, column]) => {
                Ok(index_below(self.rows, row)? * self.columns + index_below(self.columns, column)?)
            }
            Some(_) => Err(Error::new("the position needs a number for each dimension")),
        }
    }

    /// The row and the column, both from 0, of the element that is nearest to a position.
    pub(super) fn nearest(self, position: &Value) -> Result<[usize; 2]> {
        let clip = |count: usize, at: &Value| {
            Ok::<_, Error>(whole_number(at)?.clamp(1, count as i64) as usize - 1)
        };
        let index = match untagged(position).as_list().map(|list| list.to_vec()).as_deref() {
            Some([row, column]) => return Ok([clip(self.rows, row)?, clip(self.columns, column)?]),
            Some(_) => self.index(position)?,
            None => clip(self.rows * self.columns, position)?,
        };
        Ok([index / self.columns, index % self.columns])
    }

    /// The position after this one, in the same notation.
    pub fn next(self, position: &Value) -> Result<Value> {
        let next = (self.index(position)? + 1) % (self.rows * self.columns);
        Ok(match position.as_list() {
            Some(_) => self.pair(next / self.columns + 1, next % self.columns + 1),
            None => Value::int(next as i64 + 1),
        })
    }
}

pub(super) fn index_below(count: usize, position: &Value) -> Result<usize> {
    match usize::try_from(whole_number(position)?) {
        Ok(position) if (1..=count).contains(&position) => Ok(position - 1),
        _ => Err(Error::new(format!("the position must be from 1 to {count}"))),
    }
}
