//! Bounds on the values of an exponent over all indices from some on, by interval arithmetic in floats.

use crate::expr::{Expr, Function, Kind, Symbol, numeric};
use crate::number::Elementary;

/// The ends, which the reader widens for rounding.
#[derive(Clone, Copy)]
pub(super) struct Interval(pub f64, pub f64);

pub(super) const ANY: Interval = Interval(f64::NEG_INFINITY, f64::INFINITY);
pub(super) const ZERO: Interval = Interval(0.0, 0.0);

impl Interval {
    pub fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    pub fn mul(self, other: Self) -> Self {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let ends = [times(self.0, other.0), times(self.0, other.1), times(self.1, other.0), times(self.1, other.1)];
        Self(ends.into_iter().fold(f64::MAX, f64::min), ends.into_iter().fold(f64::MIN, f64::max))
    }

    fn rising(self, function: impl Fn(f64) -> f64) -> Self {
        Self(function(self.0).min(f64::MAX), function(self.1))
    }

    fn from(least: f64) -> Self {
        Self(least.min(f64::MAX), f64::INFINITY)
    }

    fn abs(self) -> Self {
        Self(self.0.max(-self.1).max(0.0), self.1.max(-self.0))
    }

    /// For a base that is not negative.
    fn pow(self, exponent: Self) -> Self {
        self.rising(f64::ln).mul(exponent).rising(f64::exp).mul(Self(1.0 - 1e-12, 1.0 + 1e-12))
    }
}

/// The indices in scope, each with its least value.
#[derive(Clone)]
pub(super) struct Indices(pub Vec<(Symbol, f64)>);

impl Indices {
    fn least(&self, symbol: &Symbol) -> Option<f64> {
        self.0.iter().find(|(index, _)| index == symbol).map(|&(_, least)| least)
    }

    pub fn values(&self, expr: &Expr) -> Interval {
        match expr.kind() {
            Kind::Number(number) => Interval(number.to_f64(), number.to_f64()),
            _ if expr.is_constant() => numeric::enclose(expr, 64)
                .ok()
                .filter(|ball| ball.is_bounded())
                .map_or(ANY, |ball| Interval(ball.lower().to_f64(), ball.upper().to_f64())),
            Kind::Symbol(symbol) => self.least(symbol).map_or(ANY, Interval::from),
            Kind::Sum(terms) => {
                let termwise = terms.iter().fold(ZERO, |sum, term| sum.add(self.values(term)));
                self.rising_polynomial(expr).unwrap_or(termwise)
            }
            Kind::Product(factors) => {
                factors.iter().fold(Interval(1.0, 1.0), |product, factor| product.mul(self.values(factor)))
            }
            Kind::Power(base, exponent) => match (self.values(base), self.values(exponent)) {
                (base, power) if base.0 >= 0.0 => base.pow(power),
                (base, power) if exponent.to_i64().is_some_and(|count| count % 2 == 0) => base.abs().pow(power),
                (base, power) if base.0 >= -1.0 && base.1 <= 1.0 && power.0 >= 0.0 => Interval(-1.0, 1.0),
                _ => ANY,
            },
            Kind::Call(Function::Binomial, arguments) => self.rising_polynomial(expr).unwrap_or_else(|| {
                // Pascal's triangle grows downwards along both its diagonals.
                let rest = arguments[0].sub(&arguments[1]).map_or(ANY, |rest| self.values(&rest));
                let (top, bottom) = (self.values(&arguments[0]), self.values(&arguments[1]));
                if bottom.0 >= 1.0 && rest.0 >= 1.0 {
                    Interval::from(top.0.max(bottom.0.min(rest.0).exp2()))
                } else {
                    ANY
                }
            }),
            Kind::Call(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.values(argument)).collect();
                match function {
                    Function::Unknown(name) => {
                        name.strip_prefix(BOUNDED).and_then(|name| of_library(name, &arguments[1..])).unwrap_or(ANY)
                    }
                    _ => of_function(function, &arguments),
                }
            }
            _ => ANY,
        }
    }

    /// A polynomial in one index rises from where all its Taylor coefficients are positive.
    fn rising_polynomial(&self, expr: &Expr) -> Option<Interval> {
        let [index] = expr.symbols() else { return None };
        let point = Expr::int(self.least(index).filter(|least| least.abs() < 1e18)?.floor() as i64);
        let mut polynomial = expr.expand().ok().filter(Expr::is_polynomial)?;
        let at_point = |polynomial: &Expr| Some(polynomial.substitute(index, &point).ok()?.as_number()?.to_f64());
        let value = at_point(&polynomial)?;
        while !polynomial.is_constant() {
            polynomial = polynomial.derivative(index).ok()?;
            at_point(&polynomial).filter(|&slope| slope >= 0.0)?;
        }
        Some(Interval::from(value))
    }
}

fn floor(x: f64) -> f64 {
    (x - 1e-9 * x.abs().clamp(1.0, 1e300)).floor()
}

/// Of the floor.
fn factorial(x: f64) -> f64 {
    (1..=x.min(171.0) as u8).map(f64::from).product()
}

fn of_function(function: &Function, arguments: &[Interval]) -> Interval {
    use Elementary::*;
    match (function, arguments) {
        (Function::Floor, [x]) => Interval(floor(x.0), x.1),
        (Function::Ceil, [x]) => Interval(x.0, x.1 + 1.0),
        (Function::Round, [x]) => x.add(Interval(-0.5, 0.5)),
        (Function::Abs, [x]) => x.abs(),
        (Function::Factorial, [x]) if x.0 >= 1.0 => Interval::from(factorial(x.0)),
        (Function::DoubleFactorial, [x]) if x.0 >= 2.0 => Interval::from(factorial(x.0 / 2.0)),
        (Function::Gamma, [x]) if x.0 >= 2.0 => Interval::from(factorial(x.0 - 1.0)),
        (Function::Mod, [_, modulus]) if modulus.0 > 0.0 => Interval(0.0, modulus.1),
        (Function::Elementary(Exp), [x]) => x.rising(f64::exp),
        (Function::Elementary(Log), [x]) if x.0 >= 0.0 => x.rising(f64::ln),
        _ => ANY,
    }
}

/// Starts the name of a function that stands for a call of the library's. Its first argument is an unknown.
const BOUNDED: &str = "a value of ";

/// For calls that succeed, and so have whole arguments where they need them.
fn of_library(name: &str, arguments: &[Interval]) -> Option<Interval> {
    let extreme =
        |pick: fn(f64, f64) -> f64| arguments.iter().copied().reduce(|a, b| Interval(pick(a.0, b.0), pick(a.1, b.1)));
    Some(match (name, arguments) {
        ("max", _) => extreme(f64::max)?,
        ("min", _) => extreme(f64::min)?,
        ("sign" | "moebius", [_]) => Interval(-1.0, 1.0),
        ("isqrt", [n]) => Interval(floor(n.0.max(0.0).sqrt()), n.1.max(0.0).sqrt()),
        ("gcd", [_, ..]) => Interval::from(0.0),
        // Rosser and Schoenfeld, "Approximate formulas for some functions of prime numbers", theorem 15.
        ("totient", [n]) if n.0 >= 3.0 => {
            let level = n.0.ln().ln();
            Interval((n.0 / (1.7811 * level + 3.0 / level)).min(f64::MAX), n.1)
        }
        ("sigma", [n]) | ("next_prime", [n]) if n.0 >= 1.0 => Interval::from(n.0),
        ("sigma", [n, power]) if n.0 >= 1.0 && power.0 >= 0.0 => Interval::from(n.0.powf(power.0)),
        ("fibonacci" | "lucas" | "motzkin", [n]) if n.0 >= 0.0 => Interval::from(1.6_f64.powf(n.0 - 2.0) - 1.0),
        ("catalan_number", [n]) if n.0 >= 0.0 => Interval::from(3_f64.powf(n.0 - 3.0)),
        // Maróti, "On elementary lower bounds for the partition function".
        ("partitions", [n]) if n.0 >= 0.0 => Interval::from((2.0 * n.0.sqrt()).exp() / 14.0),
        ("totient" | "sigma" | "next_prime", [_]) => Interval::from(0.0),
        _ => return None,
    })
}

impl Expr {
    /// Stands for a call of a function of the library, if bounds on its values are known. It is good for nothing else.
    pub fn bounded_call(name: &str, arguments: Vec<Self>) -> Option<Self> {
        of_library(name, &vec![Interval::from(3.0); arguments.len()])?;
        let unknown = Symbol::index("unknown").into();
        Self::call(Function::Unknown(format!("{BOUNDED}{name}").into()), [vec![unknown], arguments].concat()).ok()
    }
}
