//! The node of an image: it picks a way by the shape of the exact series, and leaves it when it fails.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::analytic::{ExponentialImage, IntegralImage};
use super::linear::{EndlessImage, SumImage, TermwiseImage};
use super::products::{ProductImage, QuotientImage};
use super::substitution::SubstitutionImage;
use super::way::{Reduction, Way, no_residue};
use crate::algebra::Scalar;
use crate::cycles::{self, Tracer};
use crate::error::{Attempt, Error, Fault, Result};
use crate::kernels::Modulus;
use crate::number::{Number, is_prime_stoppably};
use crate::series::node::{Form, Rule, Series, SeriesNode, Shape};
use crate::series::{Supplier, context};

type ImageKey = (*const SeriesNode, Modulus);

thread_local! {
    /// The images that are alive. That a series has only one for each modulus closes the cycles of definitions.
    static IMAGES: RefCell<FxHashMap<ImageKey, Weak<SeriesNode>>> = RefCell::default();
}

impl Reduction {
    pub fn image(&self, exact: &Series) -> Series {
        if exact.0.form.is_image && exact.modulus() == Some(&self.modulus) {
            return exact.clone();
        }
        let key = (Rc::as_ptr(&exact.0), self.modulus.clone());
        if let Some(known) = IMAGES.with_borrow(|images| images.get(&key)?.upgrade()) {
            return Series(known);
        }
        let (truncated, modulus) = (exact.is_truncated().into(), self.modulus.clone().into());
        let rule = Image { exact: exact.clone(), reduction: self.clone(), course: Course::Open, head: false };
        let image =
            Series::with_form(Some(Box::new(rule)), Form { truncated, modulus, is_image: true, ..Form::default() });
        IMAGES.with_borrow_mut(|images| images.insert(key, Rc::downgrade(&image.0)));
        if exact.0.form.knot.is_some() {
            cycles::watch(&image.0);
        }
        image
    }
}

struct Image {
    exact: Series,
    reduction: Reduction,
    course: Course,
    /// Whether the way needs the order of the exact series, which is then read as far as its first term.
    head: bool,
}

enum Course {
    Open,
    Residues(Box<dyn Way>),
    /// The exact coefficients are reduced.
    Exact,
    /// The same, without keeping them.
    Supplied(Rc<dyn Supplier<Scalar>>),
    /// The same, for steps that divide by their index and by a leading coefficient.
    BelowPrime,
}

fn by(way: impl Way + 'static) -> Course {
    crate::fast_path::ran("residues");
    Course::Residues(Box::new(way))
}

impl Image {
    fn choose(&self, n: i64) -> Result<Course> {
        let (exact, reduction, form) = (&self.exact, &self.reduction, &self.exact.0.form);
        if let Some(own) = exact.modulus().filter(|_| form.is_image) {
            return match own.0.modulo(&reduction.modulus.0)?.is_zero() {
                true => Ok(Course::Exact),
                false => Err(Reduction::new(own.clone()).cannot_invert()),
            };
        } else if exact.as_polynomial().is_some() {
            return Ok(Course::Exact);
        } else if let Some(combination) = &form.combination {
            return SumImage::new(combination, reduction).map(by);
        } else if let Some(ratio) = exact.as_ratio() {
            let [numer, denom] = [&ratio.numer, &ratio.denom].map(|part| Series::polynomial(part.clone()));
            return QuotientImage::new(exact, &numer, &denom, reduction).map(by);
        } else if let Some(rate) = &form.rate {
            return ExponentialImage::new(rate, reduction).map(by);
        } else if form.knot.is_some() {
            // This checks the definition, and gives a member of a family its body.
            exact.at(n.min(exact.start()?))?;
        }
        Ok(match exact.shape() {
            Some(Shape::Defined(body) | Shape::Same(body)) => by(TermwiseImage::Same(reduction.image(&body))),
            Some(Shape::Product(left, right)) => by(ProductImage::new([left, right], reduction)),
            Some(Shape::Quotient(numer, denom)) => by(QuotientImage::new(exact, &numer, &denom, reduction)?),
            Some(Shape::Derivative(input)) => by(TermwiseImage::derivative(&input, reduction)),
            Some(Shape::Hadamard(left, right)) => by(TermwiseImage::hadamard([&left, &right], reduction)),
            Some(Shape::Dilated(input, factor)) => by(TermwiseImage::dilated(&input, &factor, reduction)?),
            Some(Shape::Integral(input)) => by(IntegralImage::new(exact, input, reduction)),
            Some(Shape::Exponential(rate)) => by(ExponentialImage::new(&rate, reduction)?),
            Some(Shape::Endless(terms)) => by(EndlessImage::new(terms, reduction)),
            Some(Shape::Composition(outer, inner)) => by(SubstitutionImage::new(Some(&outer), exact, inner, reduction)),
            Some(Shape::Reversion(input)) => by(SubstitutionImage::new(None, exact, input, reduction)),
            Some(Shape::Euler(part)) => by(TermwiseImage::Congruent(
                Series::of_euler_part(part, Some(reduction.modulus.clone())),
                reduction.clone(),
            )),
            Some(Shape::Generated(supplier)) => Course::Supplied(supplier),
            Some(Shape::Iteration) if exact.modulus().is_some() => Course::BelowPrime,
            _ => Course::Exact,
        })
    }

    /// Whether the exact coefficients may tell what the residues could not. If a reduced series went
    /// into them, a division has made them depend on how its residues are written.
    fn may_turn_to_exact(&self, error: &Error) -> bool {
        match error.fault() {
            Fault::DivisionByZero => self.exact.modulus().is_none(),
            Fault::NotSupported => true,
            // Only an exact definition can guess.
            Fault::Cycle => self.exact.0.form.knot.is_some(),
            _ => false,
        }
    }

    fn reduce(&self, n: i64, value: &Scalar) -> Result<Scalar> {
        let residue = |number: &Number| {
            self.reduction.modulus.residue(number).ok_or_else(|| {
                let modulus = &self.reduction.modulus.0;
                let message =
                    format!("the modulus {modulus} cannot invert the denominator of the coefficient of degree {n}");
                Error::new(Fault::DivisionByZero, message)
            })
        };
        match value.as_number() {
            Some(number) if !number.is_float() => residue(number).map(Scalar::from),
            _ if value.is_rational_polynomial() => value.map_numbers(&residue),
            _ => Err(no_residue()),
        }
    }

    #[inline]
    fn follow(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        match &mut self.course {
            Course::Open => {
                self.course = self.choose(n)?;
                self.follow(n, own)
            }
            Course::Residues(way) => way.next(n, own).map(Scalar::from),
            Course::Supplied(supplier) => {
                let value = self.exact.known().get(n);
                let value = value.map_or_else(|| context::isolated(|| supplier.call(n)), Ok)?;
                self.reduce(n, &value)
            }
            Course::BelowPrime
                if self.reduction.modulus.0.compare(&n.into()).is_le()
                    || !is_prime_stoppably(&self.reduction.modulus.0.numer())? =>
            {
                Err(self.reduction.cannot_invert().with_hint("iterate first, and take `mod` of the result"))
            }
            Course::Exact if let Some(polynomial) = self.exact.as_polynomial() => {
                polynomial.get(n).map_or(Ok(Scalar::ZERO), |value| self.reduce(n, value))
            }
            Course::Exact | Course::BelowPrime => self.reduce(n, &self.exact.at(n)?),
        }
    }
}

impl Rule for Image {
    fn start(&mut self) -> Result<i64> {
        if self.reduction.modulus.0.is_one() {
            return Err(Error::domain("series whose moduli have no common factor cannot be combined"));
        }
        let start = self.exact.start()?;
        self.course = Course::Open;
        self.head = matches!(self.exact.shape(), Some(Shape::Product(..) | Shape::Quotient(..)));
        Ok(start)
    }

    fn next(&mut self, n: i64, own: &Series) -> Result<Scalar> {
        if self.head && self.exact.is_zero_through(n)? {
            return Ok(Scalar::ZERO);
        }
        match self.follow(n, own) {
            Err(error)
                if matches!(self.course, Course::Open | Course::Residues(_)) && self.may_turn_to_exact(&error) =>
            {
                let value = self.exact.at(n)?;
                self.course = Course::Exact;
                self.reduce(n, &value)
            }
            outcome => outcome,
        }
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        if self.exact.0.form.knot.is_some() {
            return Ok(None);
        } else if matches!(self.course, Course::Open) && !self.head {
            self.course = self.choose(n).attempt()?.unwrap_or(Course::Open);
        }
        let Course::Residues(way) = &mut self.course else { return Ok(None) };
        match way.jump(n) {
            Err(error) if error.fault() == Fault::Cycle || self.may_turn_to_exact(&error) => Ok(None),
            outcome => Ok(outcome?.map(Scalar::from)),
        }
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Residues(self.exact.clone()))
    }

    fn trace(&self, tracer: &mut Tracer) {
        self.exact.trace(tracer);
        match &self.course {
            Course::Residues(way) => way.trace(tracer),
            Course::Supplied(supplier) => tracer.visit_dyn(supplier.clone()),
            _ => {}
        }
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        let key = (Rc::as_ptr(&self.exact.0), self.reduction.modulus.clone());
        // At the end of a thread, the table may have gone first.
        let _ = IMAGES.try_with(|images| images.borrow_mut().remove(&key));
    }
}
