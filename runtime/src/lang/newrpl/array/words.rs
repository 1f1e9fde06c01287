//! The commands for vectors and matrices.

use super::algebra::total;
use super::{Array, Shape, element, index_below, mismatch};
use crate::lang::newrpl::arithmetic::{difference, sum, times};
use crate::lang::newrpl::stack::{peek_count, replace};
use crate::lang::newrpl::tag::untagged;
use crate::{Error, Result, Stack, Value, words};

words! {
    pub static TABLE in newrpl;
    TO_ARRAY "→ARRY" "( ... dimensions -- array )"
        "Gather numbers in an array, row by row. Dimensions are a count, or a list of one or two." = gather;
    FROM_ARRAY "ARRY→" "( array -- ... dimensions )" "Push an array's elements, then its dimensions." = spread;
    TO_V2 "→V2" "( x y -- vector:object )" "Make a vector of two." =
        |x: &Value, y: &Value| Array::new(Shape::vector(2), &[x.clone(), y.clone()]).map(Array::value);
    TO_V3 "→V3" "( x y z -- vector:object )" "Make a vector of three." =
        |x: &Value, y: &Value, z: &Value| {
            Array::new(Shape::vector(3), &[x.clone(), y.clone(), z.clone()]).map(Array::value)
        };
    FROM_VECTOR "V→" "( vector -- ... )" "Push a vector's elements." = |stack: &mut Stack| {
        let items = Array::vector(&stack.peek::<1>()?[0])?.items;
        replace(stack, 1, items)
    };
    AXL "AXL" "( x -- converted:object|list )" "Turn a list into an array, or an array into a list." =
        |x: &Value| match untagged(x).as_list() {
            Some(_) => Array::from_list(x).map(Array::value),
            None => Array::of(x).map(|array| array.to_list()),
        };
    CON "CON" "( dimensions x -- array:object )" "Fill an array with one number." =
        |dimensions: &Value, x: &Value| Array::build(Shape::of(dimensions)?, |_, _| element(x)).map(Array::value);
    IDN "IDN" "( size -- matrix:object )" "Make an identity matrix." = identity;
    RDM "RDM" "( array dimensions -- reshaped:object )" "Change the dimensions, filling up with zeros." = reshape;
    TO_ROWS "→ROW" "( array -- ... n )" "Push the rows as vectors, then their number." =
        |stack: &mut Stack| split(stack, Ok);
    TO_COLUMNS "→COL" "( array -- ... n )" "Push the columns as vectors, then their number." =
        |stack: &mut Stack| split(stack, Array::flipped);
    FROM_ROWS "ROW→" "( ... n -- array )" "Join n vectors as rows, or n numbers as a vector." =
        |stack: &mut Stack| join(stack, Ok);
    FROM_COLUMNS "COL→" "( ... n -- array )" "Join n vectors as columns, or n numbers as a vector." =
        |stack: &mut Stack| join(stack, Array::flipped);
    ADD_ROW "ROW+" "( array rows n -- larger:object )" "Insert a vector or a matrix before row n." =
        |array: &Value, new: &Value, n: &Value| insert(array, new, Some(n), Ok);
    ADD_COLUMN "COL+" "( array columns n -- larger:object )" "Insert a vector or a matrix before column n." =
        |array: &Value, new: &Value, n: &Value| insert(array, new, Some(n), Array::flipped);
    AUGMENT "AUGMENT" "( array rows -- larger:object )" "Add rows to a matrix, or numbers to a vector." =
        |array: &Value, new: &Value| insert(array, new, None, Ok);
    REMOVE_ROW "ROW-" "( array n -- smaller:object row:int|object )" "Take row n out." =
        |array: &Value, n: &Value| remove(array, n, Ok);
    REMOVE_COLUMN "COL-" "( array n -- smaller:object column:int|object )" "Take column n out." =
        |array: &Value, n: &Value| remove(array, n, Array::flipped);
    SWAP_ROWS "RSWP" "( array i j -- swapped:object )" "Exchange two rows." =
        |array: &Value, i: &Value, j: &Value| exchange(array, [i, j], Ok);
    SWAP_COLUMNS "CSWP" "( array i j -- swapped:object )" "Exchange two columns." =
        |array: &Value, i: &Value, j: &Value| exchange(array, [i, j], Array::flipped);
    SCALE_ROW "RCI" "( array factor i -- changed:object )" "Multiply row i by a number." = scale_row;
    ADD_TO_ROW "RCIJ" "( array factor i j -- changed:object )" "Add a multiple of row i to row j." = add_to_row;
    RREF "RREF" "( matrix -- reduced:object )" "The reduced row echelon form." =
        |matrix: &Value| Array::of(matrix)?.echelon_form().map(Array::value);
    RANK "RANK" "( matrix -- rank:int )" "The number of independent rows." =
        |matrix: &Value| Array::of(matrix)?.rank();
    TO_DIAGONAL "→DIAG" "( matrix -- vector:object )" "Take the diagonal." =
        |matrix: &Value| diagonal(&Array::of(matrix)?).map(Array::value);
    FROM_DIAGONAL "DIAG→" "( vector dimensions -- matrix:object )" "Make a matrix with this diagonal." = from_diagonal;
    TRAN "TRAN" "( matrix -- transposed:object )" "Exchange rows and columns. A vector stays as it is." = transpose;
    TRN "TRN" "( matrix -- transposed:object )" "The same as `TRAN`, as all numbers are real." = transpose;
    DOT "DOT" "( a b -- product:int|object )" "The dot product of two vectors." =
        |a: &Value, b: &Value| total(Array::vector(a)?.zip(&Array::vector(b)?, times)?.items.into_iter().map(Ok));
    CROSS "CROSS" "( a b -- product:object )" "The cross product of two vectors of two or three." = cross;
    HADAMARD "HADAMARD" "( a b -- product:object )" "Multiply element by element." =
        |a: &Value, b: &Value| Array::of(a)?.zip(&Array::of(b)?, times).map(Array::value);
    DET "DET" "( matrix -- determinant:int|object )" "The determinant." =
        |matrix: &Value| Array::of(matrix)?.determinant();
    TRACE "TRACE" "( matrix -- sum:int|object )" "The sum of a square matrix's diagonal." =
        |matrix: &Value| {
            let matrix = Array::of(matrix)?;
            total((0..matrix.side()?).map(|k| Ok(matrix.at(k, k).clone())))
        };
    RNRM "RNRM" "( array -- norm:int|object )" "The largest sum of sizes in a row." =
        |array: &Value| Array::of(array)?.row_norm();
    CNRM "CNRM" "( array -- norm:int|object )" "The largest sum of sizes in a column." =
        |array: &Value| Array::of(array)?.transposed()?.row_norm();
}

/// Turns a command's columns into rows, and back. It is `Ok` for a command on rows.
type Turn = fn(Array) -> Result<Array>;

fn gather(stack: &mut Stack) -> Result<()> {
    let shape = Shape::of(&stack.peek::<1>()?[0])?;
    let count = shape.len()?;
    let array = Array::new(shape, &stack.top(count + 1)?[..count])?;
    replace(stack, count + 1, vec![array.value()])
}

pub fn spread(stack: &mut Stack) -> Result<()> {
    let Array { shape, mut items } = Array::of(&stack.peek::<1>()?[0])?;
    items.push(shape.dimensions());
    replace(stack, 1, items)
}

fn identity(size: &Value) -> Result<Value> {
    match Shape::of(size)? {
        shape if shape.is_vector || shape.rows == shape.columns => {
            Array::identity(shape.columns).map(Array::value)
        }
        _ => Err(Error::new("the matrix is not square")),
    }
}

fn reshape(array: &Value, dimensions: &Value) -> Result<Value> {
    let (mut items, shape) = (Array::of(array)?.items, Shape::of(dimensions)?);
    items.resize(shape.len()?, Value::int(0));
    Ok(Array { shape, items }.value())
}

fn rows_of(array: &Value, turn: Turn) -> Result<Vec<Value>> {
    let vector = |items: Vec<Value>| Array { shape: Shape::vector(items.len()), items }.value();
    Ok(turn(Array::of(array)?)?.rows(vector))
}

fn of_rows(rows: &[Value], turn: Turn) -> Result<Value> {
    turn(Array::from_rows(rows)?).map(Array::value)
}

fn split(stack: &mut Stack, turn: Turn) -> Result<()> {
    let mut rows = rows_of(&stack.peek::<1>()?[0], turn)?;
    rows.push(Value::int(rows.len() as i64));
    replace(stack, 1, rows)
}

fn join(stack: &mut Stack, turn: Turn) -> Result<()> {
    let count = peek_count(stack, 1)?;
    let array = of_rows(&stack.top(count + 1)?[..count], turn)?;
    replace(stack, count + 1, vec![array])
}

/// Without a position, the new rows go last.
fn insert(array: &Value, new: &Value, position: Option<&Value>, turn: Turn) -> Result<Value> {
    let mut rows = rows_of(array, turn)?;
    let at = position.map_or(Ok(rows.len()), |position| index_below(rows.len() + 1, position))?;
    let is_vector = |x| Array::shape_of(x).map(|shape| shape.is_vector);
    let new =
        if is_vector(new) == is_vector(array) { rows_of(new, turn)? } else { vec![new.clone()] };
    rows.splice(at..at, new);
    of_rows(&rows, turn)
}

fn remove(array: &Value, position: &Value, turn: Turn) -> Result<(Value, Value)> {
    let mut rows = rows_of(array, turn)?;
    let removed = rows.remove(index_below(rows.len(), position)?);
    Ok((of_rows(&rows, turn)?, removed))
}

fn exchange(array: &Value, positions: [&Value; 2], turn: Turn) -> Result<Value> {
    let mut rows = rows_of(array, turn)?;
    let [first, second] = positions.map(|position| index_below(rows.len(), position));
    rows.swap(first?, second?);
    of_rows(&rows, turn)
}

fn scale_row(array: &Value, factor: &Value, position: &Value) -> Result<Value> {
    let mut rows = rows_of(array, Ok)?;
    let row = index_below(rows.len(), position)?;
    rows[row] = times(&rows[row], &element(factor)?)?;
    of_rows(&rows, Ok)
}

fn add_to_row(array: &Value, factor: &Value, from: &Value, to: &Value) -> Result<Value> {
    let mut rows = rows_of(array, Ok)?;
    let (from, to) = (index_below(rows.len(), from)?, index_below(rows.len(), to)?);
    rows[to] = sum(&rows[to], &times(&rows[from], &element(factor)?)?)?;
    of_rows(&rows, Ok)
}

fn diagonal(matrix: &Array) -> Result<Array> {
    let shape = Shape::vector(matrix.shape.rows.min(matrix.shape.columns));
    Array::build(shape, |_, k| Ok(matrix.at(k, k).clone()))
}

fn from_diagonal(vector: &Value, dimensions: &Value) -> Result<Value> {
    let (diagonal, shape) = (Array::vector(vector)?.items, Shape::of(dimensions)?);
    let shape = if shape.is_vector { Shape::matrix(shape.columns, shape.columns) } else { shape };
    let at = |row: usize, column| {
        Ok(diagonal.get(row).filter(|_| row == column).cloned().unwrap_or(Value::int(0)))
    };
    Array::build(shape, at).map(Array::value)
}

fn transpose(matrix: &Value) -> Result<Value> {
    Array::of(matrix)?.flipped().map(Array::value)
}

fn cross(a: &Value, b: &Value) -> Result<Value> {
    let in_space = |vector| match Array::vector(vector)?.items {
        items if matches!(items.len(), 2 | 3) => Ok([items, vec![Value::int(0)]].concat()),
        _ => Err(mismatch()),
    };
    let (a, b) = (in_space(a)?, in_space(b)?);
    let at = |_, axis: usize| {
        let (i, j) = ((axis + 1) % 3, (axis + 2) % 3);
        difference(&times(&a[i], &b[j])?, &times(&a[j], &b[i])?)
    };
    Array::build(Shape::vector(3), at).map(Array::value)
}
