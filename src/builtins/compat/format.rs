//! `printf` and its kin, with the conversions that Maple programs use.

use crate::budget;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Role, Value};
use crate::number::Number;
use crate::syntax::Dialect;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("printf(format, ...values)", |call| call.runtime.console.write(&formatted(call)?).map(|()| Value::Nothing))
        .effects()
        .doc("Prints what `sprintf` gives, and no line break."),
    Builtin::new("lprint(...values)", |call| call.runtime.console.print(&[Value::sequence(call.to_vec())]).map(|()| Value::Nothing))
        .effects()
        .doc("Prints the values on one line, with commas between them."),
    Builtin::new("sprintf(format, ...values)", |call| formatted(call).map(Value::from))
        .role(Role::Inspects)
        .doc("The format with each `%d`, `%a`, `%s`, `%q`, `%f`, `%e` or `%g` replaced by a value, in a width such as `%8.3f`."),
];

const DEFAULT_PLACES: usize = 6;

struct Conversion<'a> {
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

fn formatted(call: &Arguments) -> Result<String> {
    let format = call[0].unquoted(Dialect::Maple.style())?;
    let (mut rest, mut output, mut next) = (format.as_str(), String::new(), 1);
    while let Some((before, after)) = rest.split_once('%') {
        output.push_str(before);
        let conversion;
        (conversion, rest) =
            Conversion::read(after).ok_or_else(|| call.blame(0, Error::not_supported("this format")))?;
        budget::reserve(
            output.len().saturating_add(conversion.width).saturating_add(conversion.precision.unwrap_or(0)),
        )?;
        let text = match conversion.letter {
            '%' => "%".into(),
            'q' | 'Q' => Value::sequence(call[std::mem::replace(&mut next, call.len())..].to_vec())
                .text(Dialect::Maple.style())?,
            _ if next == call.len() => {
                return Err(call.blame(0, Error::domain("the format needs more values than there are")));
            }
            _ => {
                next += 1;
                conversion.apply(&call[next - 1]).map_err(|error| call.blame(next - 1, error))?
            }
        };
        output.push_str(&conversion.padded(text));
    }
    Ok(output + rest)
}

impl<'a> Conversion<'a> {
    fn read(text: &'a str) -> Option<(Self, &'a str)> {
        let (specification, rest) = text.split_at(text.find(|letter: char| letter.is_alphabetic() || letter == '%')?);
        let sizes = specification.trim_start_matches(['-', '+', '0', ' ']);
        let (width, precision) =
            sizes.split_once('.').map_or((sizes, None), |(width, precision)| (width, Some(precision)));
        let size = |digits: &str| if digits.is_empty() { Some(0) } else { digits.parse().ok() };
        let precision = if let Some(digits) = precision { Some(size(digits)?) } else { None };
        let flags = &specification[..specification.len() - sizes.len()];
        let letter = rest.chars().next().filter(|letter| "%daAsqQcfeEg".contains(*letter))?;
        Some((Self { flags, width: size(width)?, precision, letter }, &rest[1..]))
    }

    fn apply(&self, value: &Value) -> Result<String> {
        let number = |wanted| match value.plain() {
            Value::Number(number) => Ok(number),
            _ => Err(value.mismatch(format_args!("the value for `%{}`", self.letter), wanted)),
        };
        let places = self.precision.unwrap_or(DEFAULT_PLACES);
        let text = match self.letter {
            'a' => return value.text(Dialect::Maple.style()),
            'A' | 's' | 'c' => return value.unquoted(Dialect::Maple.style()),
            'd' => match number("an integer")?.to_rational() {
                whole if whole.is_integer() => whole.to_string(),
                _ => return Err(value.mismatch("the value for `%d`", "an integer")),
            },
            'f' => fixed(&number("a number")?, places)?,
            'g' => general(&number("a number")?, places.max(1))?,
            _ => scientific(&number("a number")?, places)?,
        };
        Ok(if self.flags.contains('+') && !text.starts_with('-') { format!("+{text}") } else { text })
    }

    fn padded(&self, text: String) -> String {
        let missing = self.width.saturating_sub(text.chars().count());
        if self.flags.contains('-') {
            text + &" ".repeat(missing)
        } else if self.flags.contains('0') {
            let (sign, digits) = text.split_at(usize::from(text.starts_with(['-', '+'])));
            format!("{sign}{}{digits}", "0".repeat(missing))
        } else {
            " ".repeat(missing) + &text
        }
    }
}

fn shifted(number: &Number, places: i64) -> Result<Number> {
    Number::from(number.to_rational().into_owned()).checked_mul(&Number::Small(10).powi(places)?)
}

fn fixed(number: &Number, places: usize) -> Result<String> {
    let digits = shifted(number, places as i64)?.round().abs().to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places);
    Ok(format!("{}{whole}{}{fraction}", if number.is_negative() { "-" } else { "" }, if places > 0 { "." } else { "" }))
}

/// The power of 10 of the first digit, after rounding to so many more.
fn magnitude(number: &Number, places: usize) -> Result<i64> {
    if number.is_zero() {
        return Ok(0);
    }
    let low = (number.log2() * std::f64::consts::LOG10_2).floor() as i64 - 1;
    let is_short = |exponent: i64| {
        Ok::<_, Error>(shifted(number, places as i64 - exponent)?.round().abs().to_string().len() <= places + 1)
    };
    Ok(if is_short(low)? {
        low
    } else if is_short(low + 1)? {
        low + 1
    } else {
        low + 2
    })
}

fn scientific(number: &Number, places: usize) -> Result<String> {
    let exponent = magnitude(number, places)?;
    Ok(format!("{}e{exponent:+03}", fixed(&shifted(number, -exponent)?, places)?))
}

fn general(number: &Number, digits: usize) -> Result<String> {
    let exponent = magnitude(number, digits - 1)?;
    if exponent < -4 || exponent >= digits as i64 {
        return scientific(number, digits - 1);
    }
    let text = fixed(number, (digits as i64 - 1 - exponent) as usize)?;
    Ok(if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text })
}
