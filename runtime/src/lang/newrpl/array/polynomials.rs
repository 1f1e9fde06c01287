//! Polynomials, as vectors of coefficients with the highest power first.

use super::{Array, Shape};
use crate::lang::newrpl::arithmetic::{difference, divide, sum, times};
use crate::lang::newrpl::operand::{each, number};
use crate::{Result, Value, words};

const ZERO: Value = Value::int(0);

words! {
    pub static TABLE in newrpl;
    PEVAL "PEVAL" "( p x -- y:int|object|list )" "The value at x. A polynomial is a vector with the highest power first." =
        |p: &Value, x: &Value| {
            let terms = Array::vector(p)?.items;
            each(x, |x| terms.iter().try_fold(ZERO, |value, term| sum(&times(&value, x)?, term)))
        };
    PCOEF "PCOEF" "( roots -- p:object )" "The polynomial with these roots." = with_roots;
    PADD "PADD" "( p q -- sum:object )" "Add two polynomials." = |p: &Value, q: &Value| termwise(p, q, sum);
    PSUB "PSUB" "( p q -- difference:object )" "Subtract q from p." = |p: &Value, q: &Value| termwise(p, q, difference);
    PMUL "PMUL" "( p q -- product:object )" "Multiply two polynomials." =
        |p: &Value, q: &Value| polynomial(product(&terms(p)?, &terms(q)?)?.into_iter().map(Ok));
    PDER "PDER" "( p -- derivative:object )" "The derivative." =
        |p: &Value| polynomial((0..).zip(terms(p)?).skip(1).map(|(power, term)| times(&term, &Value::int(power))));
    PINT "PINT" "( p -- integral:object )" "The integral that is 0 at 0." = |p: &Value| {
        let raised = (1..).zip(terms(p)?).map(|(power, term)| divide(&term, &Value::int(power)));
        polynomial([Ok(ZERO)].into_iter().chain(raised))
    };
}

/// The coefficients, lowest power first.
fn terms(polynomial: &Value) -> Result<Vec<Value>> {
    Ok(Array::vector(polynomial)?.items.into_iter().rev().collect())
}

/// The opposite of [`terms`], without leading zeros.
fn polynomial(terms: impl Iterator<Item = Result<Value>>) -> Result<Value> {
    let mut terms = terms.collect::<Result<Vec<_>>>()?;
    let highest = terms.iter().rposition(|term| number(term).is_ok_and(|term| !term.is_zero()));
    terms.resize(highest.unwrap_or(0) + 1, ZERO);
    terms.reverse();
    Array::new(Shape::vector(terms.len()), &terms).map(Array::value)
}

fn termwise(p: &Value, q: &Value, operation: fn(&Value, &Value) -> Result<Value>) -> Result<Value> {
    let (p, q, zero) = (terms(p)?, terms(q)?, &ZERO);
    let term = |power| operation(p.get(power).unwrap_or(zero), q.get(power).unwrap_or(zero));
    polynomial((0..p.len().max(q.len())).map(term))
}

fn product(p: &[Value], q: &[Value]) -> Result<Vec<Value>> {
    let mut terms = vec![ZERO; p.len() + q.len() - 1];
    for (power, left) in p.iter().enumerate() {
        for (term, right) in terms[power..].iter_mut().zip(q) {
            *term = sum(term, &times(left, right)?)?;
        }
    }
    Ok(terms)
}

fn with_roots(roots: &Value) -> Result<Value> {
    let mut terms = vec![Value::int(1)];
    for root in Array::vector(roots)?.items {
        terms = product(&terms, &[difference(&ZERO, &root)?, Value::int(1)])?;
    }
    polynomial(terms.into_iter().map(Ok))
}
