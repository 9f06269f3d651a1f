//! Random closed forms, each with its value by the convention of the manual, computed in floats without Ser.

use std::fmt;

use fastrand::Rng;
use num_complex::Complex64;

#[derive(Clone)]
pub enum Form {
    Fraction(i32, i32),
    Imaginary,
    Pi,
    /// x, t, the whole number n, or the index k.
    Symbol(usize),
    Binary(char, Box<Form>, Box<Form>),
    Call(&'static str, Box<Form>),
    /// Over k from 1 to n.
    Sum(Box<Form>),
}

use Form::*;

pub const NAMES: [&str; 4] = ["x", "t", "n", "k"];
pub type Point = [f64; 4];

const EXPONENTS: [(i32, i32); 10] = [(2, 1), (3, 1), (-1, 1), (1, 2), (-1, 2), (1, 3), (2, 3), (1, 6), (5, 6), (1, 4)];
const FUNCTIONS: [&str; 8] = ["exp", "log", "log", "sin", "cos", "atan", "sinh", "asinh"];

impl Form {
    pub fn with(self, operator: char, other: Self) -> Self {
        Binary(operator, self.into(), other.into())
    }

    pub fn under(self, function: &'static str) -> Self {
        Call(function, self.into())
    }

    pub fn exponent(rng: &mut Rng) -> Self {
        rng.choice(EXPONENTS).map(|(numer, denom)| Fraction(numer, denom)).unwrap()
    }

    /// In the first so many symbols; with n, there are sums too.
    pub fn random(rng: &mut Rng, depth: u32, symbols: usize) -> Self {
        let (choice, exponent) = (rng.u8(..if depth == 0 { 6 } else { 16 }), Self::exponent(rng));
        let (operator, function) =
            (rng.choice("+-**/".chars().collect::<Vec<_>>()).unwrap(), rng.choice(FUNCTIONS).unwrap());
        let mut inner = |symbols| Self::random(rng, depth - 1, symbols);
        match choice {
            0 | 1 => Fraction(rng.choice([-8, -3, -2, -1, -1, 1, 2, 3, 4]).unwrap(), rng.choice([1, 1, 1, 2]).unwrap()),
            2 => rng.choice([Imaginary, Imaginary, Pi]).unwrap(),
            3..=5 => Symbol(rng.usize(..symbols)),
            6..=9 => inner(symbols).with(operator, inner(symbols)),
            10..=12 => inner(symbols).with('^', exponent),
            13 if symbols == 3 => Sum(inner(4).into()),
            _ => inner(symbols).under(function),
        }
    }

    /// Nothing near a pole, near a cut but not on it, or where floats lose their accuracy.
    pub fn at(&self, point: Point) -> Option<Complex64> {
        let is_clear = |value: &Complex64| value.im == 0.0 || value.im.abs() > 1e-9 * value.norm();
        let value = match self {
            Fraction(numer, denom) => (f64::from(*numer) / f64::from(*denom)).into(),
            Imaginary => Complex64::I,
            Pi => std::f64::consts::PI.into(),
            Symbol(place) => point[*place].into(),
            Sum(term) => {
                (1..=point[2] as i32).map(|k| term.at([point[0], point[1], point[2], k.into()])).sum::<Option<_>>()?
            }
            Call(function, argument) => call(function, argument.at(point)?)?,
            Binary(operator, left, right) => match (operator, left.at(point)?, right.at(point)?) {
                ('+', a, b) => a + b,
                ('-', a, b) => a - b,
                ('*', a, b) => a * b,
                ('/', a, b) => a / b,
                (_, a, b) => power(a, b, right)?,
            },
        };
        // A zero that is not negative keeps a value on the upper side of a cut.
        Some(value + Complex64::ZERO).filter(|value| is_clear(value) && (1e-7..1e5).contains(&value.norm()))
    }
}

fn power(base: Complex64, exponent: Complex64, written: &Form) -> Option<Complex64> {
    let is_negative = base.im == 0.0 && base.re < 0.0;
    let odd = (1..40).step_by(2).map(|denom| exponent * f64::from(denom)).find(|it| (it - it.re.round()).norm() < 1e-9);
    match (odd, written) {
        (Some(numer), _) if is_negative => {
            Some(((-base.re).powf(exponent.re) * (-1_f64).powf(numer.re.round())).into())
        }
        (_, Fraction(numer, 2)) if is_negative => Some((Complex64::I * (-base.re).sqrt()).powi(*numer)),
        (_, Fraction(count, 1)) => Some(base.powi(*count)),
        _ => Some(base.powc(exponent)),
    }
}

fn call(function: &str, x: Complex64) -> Option<Complex64> {
    let is_real = x.im == 0.0;
    Some(match function {
        "exp" => x.exp(),
        "log" => x.ln(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "sinh" => x.sinh(),
        _ if x.re.abs() < 1e-9 && x.im.abs() > 0.999 => return None,
        "atan" if is_real => x.re.atan().into(),
        "atan" => x.atan(),
        _ if is_real => x.re.asinh().into(),
        _ => x.asinh(),
    })
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Fraction(numer, denom) => write!(f, "({numer}/{denom})"),
            Imaginary => write!(f, "I"),
            Pi => write!(f, "pi"),
            Symbol(place) => write!(f, "{}", NAMES[*place]),
            Binary(operator, left, right) => write!(f, "({left} {operator} {right})"),
            Call(function, argument) => write!(f, "{function}({argument})"),
            Sum(term) => write!(f, "sum({term}, k = 1..n)"),
        }
    }
}
