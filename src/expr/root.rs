//! Roots of irreducible polynomials as exact numbers, and the proof that a polynomial in them is 0.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::{Expr, Function, Kind, numeric};
use crate::algebra::{Polynomial, Scalar, Var};
use crate::error::{Error, Result};
use crate::real::{Ball, Complex, Roots};

/// The most bits that are spent to prove a number 0.
const MOST_PROOF_BITS: f64 = 2e6;

/// A root of an irreducible polynomial.
pub struct AlgebraicNumber {
    roots: Rc<Roots>,
    polynomial: Expr,
    index: usize,
}

impl AlgebraicNumber {
    /// The polynomial is that of the roots, written in x.
    pub(super) fn new(roots: Rc<Roots>, polynomial: Expr, index: usize) -> Self {
        Self { roots, polynomial, index }
    }

    /// Those of the call of `root` that gives it.
    pub fn arguments(&self) -> [Expr; 2] {
        [self.polynomial.clone(), Expr::int(self.index as i64 + 1)]
    }

    fn abridged(&self) -> String {
        format!("root {} of {}", self.index + 1, self.polynomial.abridged())
    }

    pub fn enclose_complex(&self, bits: u32) -> Result<Complex> {
        self.roots.enclose(self.index, bits)
    }

    pub fn conjugate(&self) -> Result<Self> {
        Ok(Self::new(self.roots.clone(), self.polynomial.clone(), self.roots.conjugate(self.index)?))
    }

    pub fn enclose(&self, bits: u32) -> Result<Ball> {
        if !self.roots.is_real(self.index) {
            return Err(Error::domain(format!("{} is not real", self.abridged())));
        }
        Ok(self.enclose_complex(bits)?.re)
    }

    /// The variable of normal forms that knows its equation. `node` is this number.
    pub(super) fn atom(&self, node: &Expr) -> Result<Scalar> {
        let known = node.0.var.borrow().upgrade();
        let var = known.map_or_else(
            || Var::algebraic(node.clone(), self.roots.polynomial(), super::zero::polynomial_vanishes),
            Ok,
        )?;
        node.0.var.replace(var.downgrade());
        Ok(Polynomial::var(&var).into())
    }
}

impl From<AlgebraicNumber> for Expr {
    fn from(number: AlgebraicNumber) -> Self {
        Self::intern(Kind::Call(Function::Root(Rc::new(number)), Vec::new()))
    }
}

impl PartialEq for AlgebraicNumber {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.polynomial == other.polynomial
    }
}

impl Eq for AlgebraicNumber {}

impl Hash for AlgebraicNumber {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, &self.polynomial).hash(state);
    }
}

impl fmt::Debug for AlgebraicNumber {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.abridged())
    }
}

/// A normal form with a number for each sum of one power of all the roots of a polynomial.
pub(super) fn with_traces(mut normal: Scalar) -> Result<Scalar> {
    let fraction = normal.to_fraction();
    if !fraction.numer.has_roots() {
        return Ok(normal.clone());
    }
    let (mut roots, denom): (Vec<_>, _) =
        (fraction.numer.vars().into_iter().cloned().collect(), fraction.denom.clone());
    while let Some(root) = roots.pop() {
        let Some(minimal) = root.minimal_polynomial() else { continue };
        let mut conjugates: Vec<_> =
            roots.extract_if(.., |other| other.minimal_polynomial() == Some(minimal)).collect();
        conjugates.push(root.clone());
        let is_named =
            |var: &Var| matches!(var.origin::<Expr>().map(Expr::kind), Some(Kind::Call(Function::Root(_), _)));
        if conjugates.len() != minimal.degree() || !conjugates.iter().all(is_named) {
            continue;
        }
        let mut rest = normal.to_fraction().numer.clone();
        for (power, multiple) in rest.coefficients(&root).into_iter().filter(|(power, _)| *power > 0) {
            let raised = |var: &Var, by: u32| Polynomial::var(var).pow((power + by).into());
            for (place, conjugate) in conjugates.iter().enumerate() {
                // The trace is that of multiplying by the power.
                let diagonal = raised(&root, place as u32)?.in_powers_of(&root)?.coefficient(place);
                rest = rest.add(&diagonal.sub(&raised(conjugate, 0)?)?.mul(&multiple)?)?;
            }
        }
        if !conjugates.iter().any(|conjugate| rest.has_var(conjugate)) {
            normal = Scalar::ratio(rest, denom.clone())?;
        }
    }
    Ok(normal)
}

impl Expr {
    /// Whether this is 0 because each algebraic coefficient of its normal form is closer to 0 than any other number
    /// of its degree and height can be. That knows every relation between roots.
    pub(super) fn is_algebraically_zero(&self) -> Result<bool> {
        let is_root = |part: &Self| matches!(part.kind(), Kind::Call(Function::Root(_), _) | Kind::Power(..));
        if !self.parts().into_iter().any(is_root) || !self.is_cheap_to_expand() {
            return Ok(false);
        }
        let mut coefficients = vec![self.normal()?.to_fraction().numer.clone()];
        while let Some(coefficient) = coefficients.pop() {
            let Some(bits) = coefficient.separation_bits().filter(|bits| *bits <= MOST_PROOF_BITS) else {
                let is_free = |var: &&Var| Polynomial::var(var).separation_bits().is_none();
                let Some(free) = coefficient.vars().into_iter().find(is_free) else { return Ok(false) };
                coefficients.extend(coefficient.coefficients(free).into_iter().map(|(_, part)| part));
                continue;
            };
            let (value, mut working) = (Self::from_polynomial(&coefficient)?, 64.0);
            loop {
                let ball = numeric::enclose_complex(&value, working as u32)?;
                if ball.magnitude().log2() < -bits {
                    break;
                } else if ball.excludes_zero() || working > 4.0 * bits + 1000.0 {
                    return Ok(false);
                }
                working = (4.0 * working).min(working.max(bits) * 1.25 + 64.0);
            }
        }
        Ok(true)
    }
}
