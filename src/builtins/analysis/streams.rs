//! Continued logarithms, continued fractions and infinite products of matrices.

use std::rc::Rc;

use rug::{Integer, Rational};

use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Callback, List, Object, Operator, Value};
use crate::expr::{Expr, numeric};
use crate::number::without_denominators;
use crate::real::refine;
use crate::real::stream::{Factors, Matrix, MatrixLimit, Point, Stream, StreamKind, StreamOperation, StreamTerm};
use crate::syntax::ValueStyle;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("clog(v)", |call| stream_of(StreamKind::Logarithm, call))
        .doc("The continued logarithm of a real number, as a stream: 1 where the value is at least 2 and is halved, 0 where 1 is subtracted and the rest inverted. It starts with \"-\" for a negative value and with \"/\" for one below 1. v may also be a list of terms, or a function that gives term 0, 1, 2, ...")
        .example("take(clog(pi), 8)  # => [1, 0, 0, 0, 1, 0, 0, 0]\nclog(-1/3)  # => clog([\"-\", \"/\", 1, 0, 1, 0])"),
    Builtin::new("cfrac(v)", |call| stream_of(StreamKind::Fraction, call))
        .doc("The regular continued fraction of a real number, as a stream. v may also be a list of terms, or a function that gives term 0, 1, 2, ...")
        .example("take(cfrac(pi), 5)  # => [3, 7, 15, 1, 292]\nevalf(cfrac(n -> 1), 10)  # => 1.618033989"),
    Builtin::new("take(s, n)", take)
        .doc("The list of the first n terms of a stream or a list; fewer if it ends before.")
        .example("take(cfrac(355/113), 10)  # => [3, 7, 16]"),
    Builtin::new("convergents(s, n)", |call| Ok(stream(call)?.convergents(length(call)?)?.into_iter().collect()))
        .doc("The values of a stream cut off after 1, 2, ..., n terms.")
        .example("convergents(cfrac(pi), 4)  # => [3, 22/7, 333/106, 355/113]"),
    Builtin::new("enclosure(s, n)", |call| Ok(stream(call)?.enclosure(call.count(1)?)?.into_iter().map(end).collect()))
        .doc("The bounds `[low, high]` that the first n terms of a stream put on its value.")
        .example("enclosure(cfrac(pi), 2)  # => [25/8, 22/7]"),
    Builtin::new("matrix_limit(M, tail)", matrix_limit)
        .doc("The value of the infinite product M(1) M(2) ··· of 2×2 matrices, each read as the map t -> (a t + b)/(c t + d). `tail(k)` gives two bounds on the value of M(k+1) M(k+2) ···, and the digits rest on them.")
        .example("evalf(matrix_limit(k -> [[2, 1], [1, 0]], k -> [2, inf]), 10)  # => 2.414213562"),
];

/// The precision of a closed form that bounds a tail.
const BOUND_BITS: u32 = 128;

struct StreamValue(Rc<Stream>);

impl From<Stream> for Value {
    fn from(stream: Stream) -> Self {
        Self::object(StreamValue(Rc::new(stream)))
    }
}

impl From<StreamTerm> for Value {
    fn from(term: StreamTerm) -> Self {
        match term {
            StreamTerm::Number(number) => number.into(),
            StreamTerm::Minus => "-".into(),
            StreamTerm::Slash => "/".into(),
        }
    }
}

impl Object for StreamValue {
    fn kind(&self) -> &'static str {
        "a stream"
    }

    /// The first terms, and `?` for one that is undecided.
    fn text(&self, _: &dyn ValueStyle) -> Result<String> {
        let shown = if self.0.kind() == StreamKind::Fraction { 12 } else { 24 };
        let (terms, obstacle) = self.0.take_certain(shown + 1)?;
        let rest = if terms.len() > shown { Some("...") } else { obstacle.map(|_| "?") };
        let items: Vec<_> = terms.iter().take(shown).map(StreamTerm::to_string).chain(rest.map(String::from)).collect();
        Ok(format!("{}([{}])", self.0.kind().name(), items.join(", ")))
    }

    fn plain(&self) -> Option<Value> {
        Some(Expr::real(self.0.clone()).into())
    }

    fn operate(&self, operator: Operator, left: &Value, right: &Value) -> Result<Option<Value>> {
        let kind = self.0.kind();
        let operation = match operator {
            Operator::Add => StreamOperation::Add,
            Operator::Subtract => StreamOperation::Subtract,
            Operator::Multiply => StreamOperation::Multiply,
            Operator::Divide => StreamOperation::Divide,
            Operator::Power => {
                return Ok(converted(kind, &operator.apply(&left.plain(), &right.plain())?)?.map(Value::from));
            }
        };
        let operands = converted(kind, left)?.zip(converted(kind, right)?);
        operands.map(|(left, right)| left.combine(operation, &right).map(Value::from)).transpose()
    }
}

/// The stream of a real number. A closed form without a value fails now, and not when it is read.
fn converted(kind: StreamKind, value: &Value) -> Result<Option<Stream>> {
    if let Some(StreamValue(stream)) = value.downcast() {
        return Ok(Some(stream.converted(kind)));
    }
    let Some(real) = value.to_expr().filter(Expr::is_constant).as_ref().map(numeric::real) else { return Ok(None) };
    real.enclose(16)?;
    Ok(Some(Stream::new(kind, real)))
}

fn term_of(value: &Value) -> Result<StreamTerm> {
    match value {
        Value::Number(number) => Ok(StreamTerm::Number(number.clone())),
        Value::Text(text) if **text == "-" => Ok(StreamTerm::Minus),
        Value::Text(text) if **text == "/" => Ok(StreamTerm::Slash),
        _ => Err(value.mismatch("a term of a stream", "an integer")),
    }
}

fn stream_of(kind: StreamKind, call: &Arguments) -> Result<Value> {
    let stream = match &call[0] {
        Value::List(terms) => Stream::of_terms(kind, &terms.iter().map(term_of).collect::<Result<Vec<_>>>()?)?,
        rule if rule.is_callable() => {
            let rule = call.callback(0)?;
            Stream::of_rule(kind, move |index| term_of(&rule.call(&[index.into()])?))
        }
        value => converted(kind, value)?.ok_or_else(|| call.mismatch(0, "a real number, a list of terms or a rule"))?,
    };
    Ok(stream.into())
}

fn stream<'a>(call: &Arguments<'a>) -> Result<&'a Stream> {
    call.read(0, "a stream, as from `cfrac` or `clog`", |value| value.downcast().map(|StreamValue(stream)| &**stream))
}

/// How many terms are asked for; any number will do for a stream that ends.
fn length(call: &Arguments) -> Result<usize> {
    let count = if matches!(call[1], Value::Infinity { negative: false }) { usize::MAX } else { call.count(1)? };
    if count > 1 << 20 && !stream(call)?.is_finite() {
        List::allow(count).map_err(|error| call.blame(1, error))?;
    }
    Ok(count)
}

fn take(call: &Arguments) -> Result<Value> {
    match &call[0] {
        Value::List(items) => Ok(items.iter().take(call.count(1)?).cloned().collect()),
        _ => Ok(stream(call)?.take(length(call)?)?.into_iter().collect()),
    }
}

fn end([numer, denom]: Point) -> Value {
    if denom.is_zero() {
        Value::Infinity { negative: numer.is_negative() }
    } else {
        Rational::from((numer, denom)).into()
    }
}

fn matrix_limit(call: &Arguments) -> Result<Value> {
    let limit = Rc::new(MatrixLimit::new(UserFactors { matrix: call.callback(0)?, tail: call.callback(1)? }));
    limit.start()?;
    Ok(Expr::real(limit).into())
}

struct UserFactors {
    matrix: Callback,
    tail: Callback,
}

impl Factors for UserFactors {
    fn factor(&self, k: u64) -> Result<Matrix> {
        let value = self.matrix.call(&[(k as usize).into()])?;
        let entries = || {
            let [top, bottom] = value.as_items()? else { return None };
            let ([a, b], [c, d]) = (top.as_items()?, bottom.as_items()?) else { return None };
            Some([a.as_number()?, b.as_number()?, c.as_number()?, d.as_number()?])
        };
        let entries = entries().ok_or_else(|| {
            Error::wrong_type(format!("M({k}) must be a 2×2 matrix of rationals, but it is {}", value.brief()))
        })?;
        let mut whole = without_denominators(&entries);
        Ok(Matrix(std::array::from_fn(|_| whole.next().unwrap_or_default())))
    }

    fn tail(&self, k: u64) -> Result<[Point; 2]> {
        let value = self.tail.call(&[(k as usize).into()])?;
        let malformed =
            || Error::wrong_type(format!("`tail({k})` must be a list of two bounds, but it is {}", value.brief()));
        let (a, b) = match value.as_items() {
            Some([a, b]) => (a, b),
            _ => value.as_range().ok_or_else(malformed)?,
        };
        let ([a_low, a_high], [b_low, b_high]) =
            (outer_bounds(a)?.ok_or_else(malformed)?, outer_bounds(b)?.ok_or_else(malformed)?);
        Ok([
            if a_low.compare(&b_low)?.is_lt() { a_low } else { b_low },
            if a_high.compare(&b_high)?.is_gt() { a_high } else { b_high },
        ]
        .map(point))
    }
}

/// Rationals or infinities around a bound.
fn outer_bounds(bound: &Value) -> Result<Option<[Value; 2]>> {
    match bound.plain() {
        exact @ (Value::Number(_) | Value::Infinity { .. }) => Ok(Some([exact.clone(), exact])),
        Value::Expr(expr) => {
            let ball = numeric::enclose(&expr, BOUND_BITS)?;
            let ends = ball.lower().to_rational().zip(ball.upper().to_rational());
            let (low, high) = ends.ok_or_else(|| refine::undecided("a bound from `tail`", &ball))?;
            Ok(Some([low.into(), high.into()]))
        }
        _ => Ok(None),
    }
}

fn point(bound: Value) -> Point {
    match bound {
        Value::Number(number) => [number.numer().into_owned(), number.denom().into_owned()],
        _ => [if matches!(bound, Value::Infinity { negative: true }) { -1 } else { 1 }.into(), Integer::new()],
    }
}
