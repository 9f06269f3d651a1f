//! Products and powers of lists of rows, whose entries may be of any kind.

use super::{List, Operator, Value};
use crate::budget;
use crate::error::{Error, Result};
use crate::eval::{Accumulator, Fold};
use crate::number::by_squaring;

/// The rows, if the list is a matrix.
fn rows(list: &[Value]) -> Option<Vec<&[Value]>> {
    let rows = list.iter().map(|row| if let Value::List(row) = row { Some(&row[..]) } else { None });
    rows.collect::<Option<Vec<_>>>()
        .filter(|rows| !rows.is_empty() && rows.iter().all(|row| row.len() == rows[0].len()))
}

fn dot<'a>(row: &[Value], column: impl ExactSizeIterator<Item = &'a Value>) -> Result<Value> {
    if row.len() != column.len() {
        let (row, column) = (row.len(), column.len());
        return Err(Error::domain(format!(
            "a row of length {row} cannot be multiplied by a column of length {column}"
        )));
    }
    budget::check()?;
    let mut total = Accumulator::new(Fold::Sum);
    row.iter().zip(column).try_for_each(|(a, b)| total.add_product(a, b))?;
    total.finish()
}

fn row_times(row: &[Value], matrix: &[&[Value]]) -> Result<Value> {
    (0..matrix[0].len()).map(|column| dot(row, matrix.iter().map(|entries| &entries[column]))).collect()
}

/// A plain list is a row on the left of a matrix and a column on its right.
pub fn product(left: &[Value], right: &[Value]) -> Result<Value> {
    match (rows(left), rows(right)) {
        (Some(left), Some(right)) => left.iter().map(|row| row_times(row, &right)).collect(),
        (Some(left), None) => left.iter().map(|row| dot(row, right.iter())).collect(),
        (None, Some(right)) => row_times(left, &right),
        (None, None) => Err(Error::wrong_type("`*` between lists needs a matrix: a list of rows of one length")
            .with_hint("`dot(a, b)` is the scalar product, and `zip((u, v) -> u*v, a, b)` multiplies item by item")),
    }
}

pub fn power(matrix: &List, exponent: i64) -> Result<Value> {
    let size = matrix.len();
    if rows(matrix).is_none_or(|rows| rows[0].len() != size) {
        return Err(
            Error::wrong_type("only a square matrix has powers").with_hint("`map(v -> v^2, list)` works on each item")
        );
    }
    let exponent =
        u64::try_from(exponent).map_err(|_| Error::domain("the exponent of a matrix must not be negative"))?;
    let identity = (0..size).map(|i| (0..size).map(|j| i64::from(i == j)).collect::<Value>()).collect();
    by_squaring(&Value::List(matrix.clone()), exponent, identity, |left, right| Operator::Multiply.apply(left, right))
}
