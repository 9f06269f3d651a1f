//! The variables of polynomials: symbols, and constants such as `pi` or `sqrt(2)`.

use std::any::Any;
use std::cmp::Ordering;
use std::fmt;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Dense, Polynomial};
use crate::error::Result;

/// Tells whether a polynomial is zero for the values that its variables stand for.
pub type ZeroTest = fn(&Polynomial) -> Result<bool>;

/// Ordered by age, except that roots come after all others. So a root's radicand has only lesser
/// variables, and a gcd with a polynomial free of roots never multiplies two roots.
#[derive(Clone)]
pub struct Var(Rc<VarMeaning>);

#[derive(Default)]
pub struct WeakVar(Weak<VarMeaning>);

struct VarMeaning {
    rank: u64,
    origin: Box<dyn Any>,
    root_of: Option<(u32, Polynomial)>,
    minimal: Option<Dense<Polynomial>>,
    zero_test: Option<ZeroTest>,
}

impl Var {
    /// `origin` is what the variable stands for. `root_of` gives a degree d and the value of its
    /// d-th power. A variable that may be related to others in further ways needs a `zero_test`.
    pub fn new(origin: impl Any, root_of: Option<(u32, Polynomial)>, zero_test: Option<ZeroTest>) -> Self {
        Self::ranked(VarMeaning { rank: 0, origin: Box::new(origin), root_of, minimal: None, zero_test })
    }

    /// A root of an irreducible polynomial of degree 2 or more.
    pub fn algebraic(origin: impl Any, polynomial: &Dense, zero_test: ZeroTest) -> Result<Self> {
        let minimal = Some(polynomial.map(|c| Polynomial::Constant(c.clone().into())).monic()?);
        Ok(Self::ranked(VarMeaning {
            rank: 0,
            origin: Box::new(origin),
            root_of: None,
            minimal,
            zero_test: Some(zero_test),
        }))
    }

    fn ranked(meaning: VarMeaning) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let is_root = meaning.root_of.is_some() || meaning.minimal.is_some();
        Self(Rc::new(VarMeaning { rank: MADE.fetch_add(1, Relaxed) | u64::from(is_root) << 63, ..meaning }))
    }

    pub fn origin<T: Any>(&self) -> Option<&T> {
        self.0.origin.downcast_ref()
    }

    /// The degree of its equation, if it is a root of either kind. No polynomial has so high a power of it.
    pub fn root_degree(&self) -> Option<u32> {
        self.root_of().map(|(degree, _)| *degree).or(self.minimal_polynomial().map(|minimal| minimal.degree() as u32))
    }

    /// For one made by [`Self::algebraic`]. It is monic, and its coefficients are numbers.
    pub fn minimal_polynomial(&self) -> Option<&Dense<Polynomial>> {
        self.0.minimal.as_ref()
    }

    /// For a pure root, its degree and its radicand.
    pub fn root_of(&self) -> Option<&(u32, Polynomial)> {
        self.0.root_of.as_ref()
    }

    pub fn zero_test(&self) -> Option<ZeroTest> {
        self.0.zero_test
    }

    pub fn downgrade(&self) -> WeakVar {
        WeakVar(Rc::downgrade(&self.0))
    }
}

impl WeakVar {
    pub fn upgrade(&self) -> Option<Var> {
        self.0.upgrade().map(Var)
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Var {}

impl Ord for Var {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.rank.cmp(&other.0.rank)
    }
}

impl PartialOrd for Var {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "v{}", self.0.rank as u32)
    }
}
