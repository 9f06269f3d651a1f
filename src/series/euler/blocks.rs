//! Series without inputs that are computed a block at a time, exactly or modulo an integer.

use std::rc::Rc;

use crate::algebra::Scalar;
use crate::cycles::Tracer;
use crate::error::Result;
use crate::kernels::Modulus;
use crate::series::blocks::last_of_block;
use crate::series::node::{EulerPart, Rule, Series, Shape};

/// After so many jumps, the reader is taken to want all coefficients.
const MOST_JUMPS: u32 = 2;

struct InBlocks {
    part: Rc<dyn EulerPart>,
    modulus: Option<Modulus>,
    /// The coefficients that are ready, and the index of the first.
    ready: (i64, Vec<Scalar>),
    jumps: u32,
}

impl Series {
    pub(in crate::series) fn of_euler_part(part: Rc<dyn EulerPart>, modulus: Option<Modulus>) -> Self {
        Self::new(&[], InBlocks { part, modulus, ready: Default::default(), jumps: 0 })
    }
}

impl InBlocks {
    fn get(&self, n: i64) -> Option<Scalar> {
        self.ready.1.get(usize::try_from(n - self.ready.0).ok()?).cloned()
    }
}

impl Rule for InBlocks {
    fn start(&mut self) -> Result<i64> {
        Ok(0)
    }

    fn next(&mut self, n: i64, _: &Series) -> Result<Scalar> {
        if let Some(value) = self.get(n) {
            return Ok(value);
        }
        let last = last_of_block(n.max(1)).unwrap_or(2 * n + 1);
        self.ready = (n, self.part.block(n..last + 1, self.modulus.as_ref())?);
        Ok(self.ready.1[0].clone())
    }

    fn jump(&mut self, n: i64) -> Result<Option<Scalar>> {
        if self.get(n).is_some() || self.jumps == MOST_JUMPS || n >= i64::from(i32::MAX) {
            return Ok(self.get(n));
        }
        self.jumps += 1;
        Ok(self.part.block(n..n + 1, self.modulus.as_ref())?.pop())
    }

    fn shape(&self) -> Option<Shape> {
        Some(Shape::Euler(self.part.clone()))
    }

    fn trace(&self, _: &mut Tracer) {}
}
