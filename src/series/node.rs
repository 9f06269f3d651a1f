//! A series as a store of coefficients and the rule that extends it.

use std::any::Any;
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::ops::Range;
use std::rc::Rc;

use super::Supplier;
use crate::algebra::{Scalar, Sparse};
use crate::budget;
use crate::cycles::{Trace, Tracer};
use crate::error::{Error, Fault, Result};
use crate::kernels::{Coefficients, Modulus};

/// How a series gets its coefficients. A rule may be asked again for what it gave while a guess
/// stood (see `filling`), so it keeps what it learns only when `context::settled()`.
pub(super) trait Rule {
    /// An index below which all coefficients are zero. Called before `next`.
    fn start(&mut self) -> Result<i64>;

    /// The coefficient `n`; `own` has those before it.
    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar>;

    /// A far coefficient, if there is a way that passes over those before it.
    fn jump(&mut self, _n: i64) -> Result<Option<Scalar>> {
        Ok(None)
    }

    /// The coefficient `n` for a reader who will not ask for earlier ones, if the rule needs none of them either.
    fn in_passing(&mut self, _n: i64) -> Result<Option<Scalar>> {
        Ok(None)
    }

    /// Puts some coefficients from `first` on in `floats`, if many at a time are quicker. Tells how many.
    fn floats(&mut self, _first: i64, _floats: &mut [f64], _own: &Series) -> Result<usize> {
        Ok(0)
    }

    fn shape(&self) -> Option<Shape> {
        None
    }

    /// Shows every series and callback that the rule holds.
    fn trace(&self, tracer: &mut Tracer);
}

/// A change of coefficients that keeps their sums and their products.
pub type Homomorphism = Rc<dyn Fn(&Scalar) -> Result<Scalar>>;

/// How a series is made from others.
pub enum Shape {
    /// A polynomial, plus series with a monomial factor each.
    Sum(Sparse, Vec<(Sparse, Series)>),
    Product(Series, Series),
    Quotient(Series, Series),
    Defined(Series),
    Generated(Rc<dyn Supplier<Scalar>>),
    /// A series that was made when this one was first read.
    Same(Series),
    Derivative(Series),
    Integral(Series),
    /// The y with `y(0) = 1` and this for `y'/y`.
    Exponential(Series),
    Hadamard(Series, Series),
    /// A series at a multiple of the variable.
    Dilated(Series, Scalar),
    /// A series with values in place of symbols in its coefficients.
    Substituted(Series, Homomorphism),
    /// A series at a power of the variable.
    Stretched(Series, i64),
    /// The series that becomes this other one at a power of the variable.
    Unstretched(Series, i64),
    /// The outer series and the inner.
    Composition(Series, Series),
    Reversion(Series),
    /// A logarithm, an exponential or a root under composition.
    Iteration,
    /// An infinite sum.
    Endless(Rc<dyn Terms>),
    Euler(Rc<dyn EulerPart>),
    /// It has no term but the constant one.
    Constant,
    /// The upper parameters and the lower.
    Hypergeometric(Vec<Scalar>, Vec<Scalar>),
    /// The residues of the coefficients of this series.
    Residues(Series),
}

/// The terms of a sum or the factors of a product, counted from 0.
pub trait Terms: Supplier<Series> {
    /// The bound, if it follows from what is known by now of the series in the terms.
    fn order_bound(&self) -> Result<Option<OrderBound>>;

    /// What a sum adds in place of a multiple of a series that is part of a term.
    fn stand_in(&self, scale: Scalar, series: Series) -> Result<(Scalar, Series)> {
        Ok((scale, series))
    }
}

/// For an index: a proved lower bound on the order of each term, or each factor less 1, from there
/// on. It must grow without limit.
pub type OrderBound = Rc<dyn Fn(i64) -> f64>;

/// A series without inputs, from which an infinite product is made.
pub trait EulerPart {
    /// The coefficients in a range. They need only be congruent to those modulo the modulus.
    fn block(&self, range: Range<i64>, modulus: Option<&Modulus>) -> Result<Vec<Scalar>>;
}

#[derive(Clone)]
pub struct Series(pub(super) Rc<SeriesNode>);

pub(super) struct SeriesNode {
    /// Borrowed while it runs, which is how a cycle shows. Empty for a definition not yet made.
    pub rule: RefCell<Option<Box<dyn Rule>>>,
    pub store: RefCell<Coefficients>,
    pub start: Cell<Option<i64>>,
    pub form: Form,
}

/// What is known of a series from the way it was built.
#[derive(Default)]
pub(super) struct Form {
    pub combination: Option<Rc<LinearCombination>>,
    pub ratio: Option<Rc<Ratio>>,
    /// For a series that starts with 1: its logarithmic derivative, if that is a rational function.
    pub rate: Option<Series>,
    /// If it is a product of powers of `(1 - z^d)(1 - z^(2 d))···`: each d with its exponent.
    pub eta: OnceCell<Box<[(i64, i64)]>>,
    /// Whether an `O(z^n)` went into it.
    pub truncated: Cell<bool>,
    /// Whether it is an `O(z^n)` itself.
    pub is_remainder: bool,
    pub knot: Option<Box<Knot>>,
    /// Set if a reduced series went into it.
    pub modulus: OnceCell<Modulus>,
    /// Whether its coefficients are residues modulo that.
    pub is_image: bool,
    /// What a higher layer keeps with it. That holds no series.
    pub remark: OnceCell<Rc<dyn Any>>,
}

impl Form {
    pub fn inherited<'a>(inputs: impl Iterator<Item = &'a Series> + Clone) -> Self {
        let common = inputs.clone().filter_map(Series::modulus).cloned().reduce(|a, b| Modulus(a.0.gcd(&b.0)));
        let truncated = inputs.into_iter().any(Series::is_truncated).into();
        Self { truncated, modulus: common.map_or_else(OnceCell::new, OnceCell::from), ..Self::default() }
    }
}

/// `scale z^shift series(z^stride)`
#[derive(Clone)]
pub(super) struct Summand {
    pub scale: Scalar,
    pub shift: i64,
    pub stride: i64,
    pub series: Series,
}

#[derive(Clone, Default)]
pub(super) struct LinearCombination {
    pub polynomial: Sparse,
    pub terms: Vec<Summand>,
}

/// Not in lowest terms. The denominator starts with a constant term.
#[derive(Clone)]
pub struct Ratio {
    pub numer: Sparse,
    pub denom: Sparse,
}

/// The state of a definition that is computing a coefficient.
#[derive(Default)]
pub(super) struct Knot {
    /// The scope in which it began, and the index.
    pub open: Cell<Option<(u32, i64)>>,
    /// What to try next, if not 0.
    pub guess: RefCell<Option<Scalar>>,
    /// How often a run ahead has failed.
    pub setbacks: Cell<u32>,
    /// A series that is made from the defined one, and is zero.
    pub constraint: RefCell<Option<Series>>,
}

pub(super) fn cycle(n: Option<i64>) -> Error {
    let subject = n.map_or("the order of this series".into(), |n| format!("the coefficient of degree {n}"));
    Error::new(Fault::Cycle, format!("{subject} depends on itself"))
        .with_hint("each coefficient of a recursive series must follow from earlier ones, as in C := 1 + z*C^2")
}

impl Series {
    pub(super) fn with_form(rule: Option<Box<dyn Rule>>, form: Form) -> Self {
        let store = RefCell::new(Coefficients::starting_at(i64::MIN));
        Self(Rc::new(SeriesNode { rule: RefCell::new(rule), store, start: Cell::new(None), form }))
    }

    pub(super) fn new(inputs: &[&Self], rule: impl Rule + 'static) -> Self {
        Self::with_form(Some(Box::new(rule)), Form::inherited(inputs.iter().copied()))
    }

    /// The modulus of the reduced series that went into this one.
    pub fn modulus(&self) -> Option<&Modulus> {
        self.0.form.modulus.get()
    }

    /// Whether an `O(z^n)` went into this series, so that its coefficients may come to an end.
    pub fn is_truncated(&self) -> bool {
        self.0.form.truncated.get()
    }

    pub fn shape(&self) -> Option<Shape> {
        let rate = self.0.form.rate.clone().map(Shape::Exponential);
        rate.or_else(|| self.0.rule.try_borrow().ok()?.as_ref()?.shape())
    }

    /// For a definition: records that a series which is made from it is zero.
    pub fn constrain(&self, zero: Self) {
        self.0.form.knot.iter().for_each(|knot| *knot.constraint.borrow_mut() = Some(zero.clone()));
    }

    pub fn constraint(&self) -> Option<Self> {
        self.0.form.knot.as_ref()?.constraint.borrow().clone()
    }

    /// The one value that a higher layer keeps with this series. It must hold no series.
    pub fn remark<T: Any + Default>(&self) -> Option<&T> {
        self.0.form.remark.get_or_init(|| Rc::new(T::default())).downcast_ref()
    }

    /// What tells it from all other series that are alive.
    pub fn address(&self) -> *const () {
        Rc::as_ptr(&self.0).cast()
    }

    pub fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub fn trace(&self, tracer: &mut Tracer) {
        tracer.visit(&self.0);
    }

    #[inline(always)]
    pub(super) fn known(&self) -> Ref<'_, Coefficients> {
        self.0.store.borrow()
    }

    #[inline(always)]
    pub(super) fn with_rule<T>(&self, n: Option<i64>, work: impl FnOnce(&mut dyn Rule) -> Result<T>) -> Result<T> {
        let mut rule = self.0.rule.try_borrow_mut().map_err(|_| cycle(n))?;
        let rule = rule.as_mut().ok_or_else(|| {
            Error::new(Fault::Cycle, "this series depends on itself: it is read before its definition is complete")
        })?;
        budget::deeper(|| work(rule.as_mut()))
    }

    pub(super) fn set_start(&self, start: i64) {
        self.0.start.set(Some(start));
        self.0.store.replace(Coefficients::starting_at(start));
    }

    /// Forgets the coefficients from `end` on, or with `None` even the start.
    pub(super) fn rewind(&self, end: Option<i64>) {
        self.0.store.borrow_mut().truncate(end.unwrap_or(i64::MIN));
        if end.is_none() {
            self.0.start.set(None);
        }
    }
}

impl Trace for SeriesNode {
    fn trace(&self, tracer: &mut Tracer) {
        self.form.combination.iter().for_each(|combination| tracer.visit(combination));
        self.form.knot.iter().for_each(|knot| knot.constraint.borrow().iter().for_each(|zero| zero.trace(tracer)));
        if let Ok(rule) = self.rule.try_borrow() {
            rule.iter().for_each(|rule| rule.trace(tracer));
        }
    }

    fn untie(&self) {
        self.rule.take();
        self.form.knot.iter().for_each(|knot| drop(knot.constraint.take()));
    }
}

impl Drop for SeriesNode {
    fn drop(&mut self) {
        budget::dismantle((self.rule.take(), self.form.combination.take()));
    }
}
