//! Arithmetic on arrays. It is exact wherever the same steps on plain numbers would be.

use super::{Array, Shape, element, mismatch};
use crate::lang::newrpl::arithmetic::{absolute, difference, divide, sum, times};
use crate::lang::newrpl::operand::{compare, number};
use crate::lang::newrpl::special::Operator;
use crate::{Error, Result, Value};

const ZERO: Value = Value::int(0);

/// At least one of the operands is an array.
pub fn calculate(operator: Operator, a: &Value, b: &Value) -> Result<Value> {
    let array = match (operator, Array::of(a), Array::of(b)) {
        (Operator::Add, a, b) => a?.zip(&b?, sum),
        (Operator::Subtract, a, b) => a?.zip(&b?, difference),
        (Operator::Negate, a, _) => a?.map(|x| difference(&ZERO, x)),
        (Operator::Absolute, a, _) => return a?.length(),
        (Operator::Multiply, Ok(a), Ok(b)) => a.product(&b),
        (Operator::Multiply, Ok(array), _) => array.map(|x| times(x, &element(b)?)),
        (Operator::Multiply, _, array) => array?.map(|x| times(&element(a)?, x)),
        (Operator::Divide, Ok(a), Ok(b)) => b.solve(&a),
        (Operator::Divide, Ok(array), _) => array.map(|x| divide(x, &element(b)?)),
        (Operator::Divide, _, array) => array?.inverse()?.map(|x| times(&element(a)?, x)),
        (Operator::Power, Ok(array), _) => array.power(b),
        _ => Err(Error::new("expected a number, but found an array")),
    };
    array.map(Array::value)
}

pub fn total(terms: impl IntoIterator<Item = Result<Value>>) -> Result<Value> {
    terms.into_iter().try_fold(ZERO, |total, term| sum(&total, &term?))
}

impl Array {
    fn map(&self, operation: impl Fn(&Value) -> Result<Value>) -> Result<Self> {
        Self::build(self.shape, |row, column| operation(self.at(row, column)))
    }

    pub(super) fn zip(
        &self,
        other: &Self,
        operation: fn(&Value, &Value) -> Result<Value>,
    ) -> Result<Self> {
        if self.shape != other.shape {
            return Err(mismatch());
        }
        Self::build(self.shape, |row, column| {
            operation(self.at(row, column), other.at(row, column))
        })
    }

    pub(super) fn identity(size: usize) -> Result<Self> {
        Self::build(Shape::matrix(size, size), |row, column| Ok(Value::int((row == column).into())))
    }

    pub(super) fn side(&self) -> Result<usize> {
        match self.shape.rows == self.shape.columns {
            true => Ok(self.shape.rows),
            false => Err(Error::new("the matrix is not square")),
        }
    }

    fn length(&self) -> Result<Value> {
        number(&total(self.items.iter().map(|x| times(x, x)))?)?.square_root()?.into_result()
    }

    /// The largest sum of sizes in a row.
    pub(super) fn row_norm(&self) -> Result<Value> {
        self.items.chunks(self.shape.columns).try_fold(ZERO, |largest, row| {
            let size = total(row.iter().map(absolute))?;
            Ok(if compare(&size, &largest)?.is_gt() { size } else { largest })
        })
    }

    /// A vector is a row on the left and a column on the right, and makes the product a vector.
    fn product(&self, other: &Self) -> Result<Self> {
        if other.shape.is_vector && !self.shape.is_vector {
            return self.product(&other.transposed()?).map(Self::flattened);
        }
        if self.shape.columns != other.shape.rows {
            return Err(mismatch());
        }
        Self::build(Shape { columns: other.shape.columns, ..self.shape }, |row, column| {
            total((0..self.shape.columns).map(|k| times(self.at(row, k), other.at(k, column))))
        })
    }

    fn flattened(self) -> Self {
        Self { shape: Shape::vector(self.items.len()), ..self }
    }

    fn power(&self, exponent: &Value) -> Result<Self> {
        let exponent = i64::try_from(number(exponent)?.integer()?);
        let exponent = exponent.map_err(|_| Error::new("the exponent is too large"))?;
        let base = if exponent < 0 { self.inverse()? } else { self.clone() };
        let (mut power, count) = (Self::identity(self.side()?)?, exponent.unsigned_abs());
        for bit in (0..u64::BITS - count.leading_zeros()).rev() {
            power = power.product(&power)?;
            if count >> bit & 1 == 1 {
                power = power.product(&base)?;
            }
        }
        Ok(power)
    }

    fn inverse(&self) -> Result<Self> {
        self.solve(&Self::identity(self.side()?)?)
    }

    /// The array that this matrix must be multiplied by to give `product`.
    fn solve(&self, product: &Self) -> Result<Self> {
        if product.shape.is_vector {
            return self.solve(&product.transposed()?).map(Self::flattened);
        }
        let side = self.side()?;
        if product.shape.rows != side {
            return Err(mismatch());
        }
        let rows = self.items.chunks(side).zip(product.items.chunks(product.shape.columns));
        let mut rows = Vec::from_iter(rows.map(|(left, right)| [left, right].concat()));
        let determinant = eliminate(&mut rows)?;
        if number(&determinant)?.is_zero() {
            return Err(Error::new("the matrix is singular"));
        }
        Self::build(product.shape, |row, column| divide(&rows[row][side + column], &determinant))
    }

    pub(super) fn determinant(&self) -> Result<Value> {
        eliminate(&mut Vec::from_iter(self.items.chunks(self.side()?).map(<[Value]>::to_vec)))
    }
}

/// Bareiss's form of Gauss-Jordan elimination, which keeps integers whole. It gives the determinant
/// of the leading square, and leaves beside that square the solution times the determinant.
fn eliminate(rows: &mut [Vec<Value>]) -> Result<Value> {
    let mut previous = Value::int(1);
    for step in 0..rows.len() {
        let mut largest = step;
        for row in step + 1..rows.len() {
            if compare(&absolute(&rows[row][step])?, &absolute(&rows[largest][step])?)?.is_gt() {
                largest = row;
            }
        }
        if largest != step {
            // Negating one of the two rows keeps the determinant's sign.
            rows.swap(largest, step);
            rows[step] = rows[step].iter().map(|x| difference(&ZERO, x)).collect::<Result<_>>()?;
        }
        let pivots = rows[step].clone();
        if number(&pivots[step])?.is_zero() {
            return Ok(ZERO);
        }
        for (_, row) in rows.iter_mut().enumerate().filter(|&(row, _)| row != step) {
            for column in step + 1..row.len() {
                let (kept, taken) =
                    (times(&pivots[step], &row[column])?, times(&row[step], &pivots[column])?);
                row[column] = divide(&difference(&kept, &taken)?, &previous)?;
            }
        }
        previous = pivots[step].clone();
    }
    Ok(previous)
}
