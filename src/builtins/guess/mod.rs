//! Formulas from terms: `guess` and `pade`.

mod algebraic;
mod pade;
mod recurrence;
mod relation;

use crate::cycles::Tracer;
use crate::error::{Error, Result};
use crate::eval::{Arguments, Builtin, Object, Role, Runtime, Value};
use crate::expr::{Expansion, Symbol};
use crate::number::Number;
use crate::series::Series;
use crate::syntax::Dialect;

pub static BUILTINS: &[Builtin] = &[
    Builtin::new("guess(terms, count?; kind)", guess)
        .effects()
        .role(Role::MakesSeries)
        .doc(
            "Looks for a rational generating function, a linear recurrence with polynomial coefficients or an algebraic equation \
             that fits a list a(0), a(1), ..., or the first `count` coefficients of a series. A note says how many spare terms \
             confirm it; nothing is proved. The result serves as a series, and a recurrence or an equation `g` gives terms as `g(n)`. \
             If nothing fits, the result is `false`. `kind` is \"rational\", \"recurrence\" or \"algebraic\".",
        )
        .example(
            "guess([0, 1, 1, 2, 3, 5, 8, 13])  # => z/(1 - z - z^2)\n\
             g := guess([1, 1, 2, 5, 14, 42, 132, 429, 1430])  # note: 6 spare terms\n\
             g  # => y^2*z - y + 1 = 0, y = 1 + z + O(z^2)\n\
             g(20)  # => 6564120420\n\
             guess(g, kind = \"recurrence\")  # => (n + 1)*a(n) = (4*n - 2)*a(n - 1), a(0) = 1",
        ),
    Builtin::new("pade(f, m, n)", pade::pade)
        .role(Role::MakesSeries)
        .doc("The Padé approximant of a series or of a list of coefficients: the quotient of polynomials of degrees up to m and n that agrees with it furthest.")
        .example("pade(exp(z), 2, 2)  # => (z^2 + 6*z + 12)/(z^2 - 6*z + 12)"),
];

/// The numbers of coefficients that are tried in turn for a series.
const COUNTS: [i64; 2] = [40, 200];

/// A formula that fits the terms.
struct Fit {
    value: Value,
    description: String,
    /// How many more equations the terms gave than the formula has free coefficients.
    spare: usize,
}

type Method = fn(&[Number], &Symbol) -> Result<Option<Fit>>;

const METHODS: [(&str, Method); 3] =
    [("rational", algebraic::rational), ("recurrence", recurrence::find), ("algebraic", algebraic::find)];

fn guess(call: &Arguments) -> Result<Value> {
    let named = |kind: &Value| METHODS.iter().position(|(name, _)| *kind == Value::from(*name));
    let kind = call.read_option("kind", r#""rational", "recurrence" or "algebraic""#, named)?;
    let methods = kind.map_or(&METHODS[..], |kind| &METHODS[kind..=kind]);
    let asked = call.optional(1, Arguments::count)?;
    let mut used = 0;
    for usual in COUNTS {
        let (terms, variable) = terms(call, asked, usual)?;
        if std::mem::replace(&mut used, terms.len()) == terms.len() {
            break;
        }
        if let Some(Fit { value, description, spare }) = best(methods, &terms, &variable)? {
            call.runtime
                .note(format!("a guess, not a proof: {description}, which {spare} spare terms of the {used} confirm"));
            return Ok(value);
        }
    }
    let sought = kind.map_or("rational function, recurrence or algebraic equation".into(), |kind| {
        format!("formula of the kind \"{}\"", METHODS[kind].0)
    });
    call.runtime
        .note(format!("nothing found: no {sought} fits the {used} terms with some to spare; more terms may help"));
    Ok(false.into())
}

/// A rational function if there is one, and else what is best confirmed.
fn best(methods: &[(&str, Method)], terms: &[Number], variable: &Symbol) -> Result<Option<Fit>> {
    let mut best: Option<Fit> = None;
    for (name, method) in methods {
        best = method(terms, variable)?.filter(|fit| best.as_ref().is_none_or(|best| fit.spare > best.spare)).or(best);
        if *name == "rational" && best.is_some() {
            break;
        }
    }
    Ok(best)
}

/// As many terms as are `asked` for. Otherwise all that are known, or the `usual` count of an endless series.
fn terms(call: &Arguments, asked: Option<usize>, usual: i64) -> Result<(Vec<Number>, Symbol)> {
    let exact = |term: Option<&Number>| {
        let wrong = || call.blame(0, Error::wrong_type("each term given to `guess` must be a rational number"));
        term.filter(|term| !term.is_float()).cloned().ok_or_else(wrong)
    };
    if let Some(items) = call[0].as_items() {
        let items = items.iter().take(asked.unwrap_or(usize::MAX));
        return Ok((items.map(|item| exact(item.plain().as_number())).collect::<Result<_>>()?, Symbol::z()));
    }
    let expansion = call.expansion_at_zero(0)?;
    expect_no_pole(call, &expansion)?;
    let known = expansion.series.precision()?;
    let count = asked.map(|asked| asked as i64).into_iter().chain(known).min().unwrap_or(usual);
    let terms = expansion.series.coefficients(0, count - 1)?;
    Ok((terms.iter().map(|term| exact(term.as_number())).collect::<Result<_>>()?, expansion.variable))
}

/// The `expansion` is that of the first argument.
fn expect_no_pole(call: &Arguments, expansion: &Expansion) -> Result<()> {
    if expansion.series.vanishes_below(0)? {
        return Ok(());
    }
    let error = Error::domain("this needs a series without a pole").with_hint("multiply it by a power of its variable");
    Err(call.blame(0, error))
}

/// The formulas are found modulo primes and from the first terms, so each is checked exactly against all.
fn reproduces(series: &Series, terms: &[Number]) -> Result<bool> {
    let found = series.coefficients(0, terms.len() as i64 - 1)?;
    Ok(found.iter().zip(terms).all(|(found, term)| found.as_number() == Some(term)))
}

/// Equations, which print as such and compute as the series that they define.
struct Guess {
    equations: Value,
    series: Expansion,
}

impl Guess {
    fn value(equations: Vec<Value>, series: Series, variable: &Symbol) -> Value {
        Value::object(Self { equations: Value::sequence(equations), series: Expansion::new(series, variable.clone()) })
    }
}

impl Object for Guess {
    fn kind(&self) -> &'static str {
        "a guess"
    }

    fn text(&self, dialect: Dialect) -> Result<String> {
        self.equations.text(dialect)
    }

    fn formula(&self) -> Option<Value> {
        Some(self.equations.clone())
    }

    fn plain(&self) -> Option<Value> {
        Some(self.series.clone().into())
    }

    fn is_callable(&self) -> bool {
        true
    }

    fn call(&self, _: &Runtime, arguments: &[Value]) -> Result<Value> {
        let index = Value::sequence(arguments.to_vec());
        let n = index.as_small().ok_or_else(|| index.mismatch("the index of a term", "one integer"))?;
        Ok(self.series.coefficient(n)?.into())
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.series.trace(tracer);
    }
}
