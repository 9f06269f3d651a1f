//! The elementary functions by name, and their values on machine floats.

/// Reciprocals (`sec`, `coth`) and roots are not here: they are quotients and powers of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Elementary {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    /// The principal branch of the inverse of `w*exp(w)`.
    LambertW,
}

impl Elementary {
    pub const ALL: [Self; 15] = {
        use Elementary::*;
        [Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh, LambertW]
    };

    pub fn name(self) -> &'static str {
        match self {
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Atan => "atan",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Asinh => "asinh",
            Self::Acosh => "acosh",
            Self::Atanh => "atanh",
            Self::LambertW => "lambertw",
        }
    }

    /// NaN outside the real domain.
    pub fn of_float(self, x: f64) -> f64 {
        match self {
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::LambertW => lambert_w(x),
        }
    }
}

/// Halley's iteration, from the expansion at the branch point or from the logarithm.
fn lambert_w(x: f64) -> f64 {
    let mut w = if x < -0.25 { (2.0 * (std::f64::consts::E * x + 1.0)).sqrt() - 1.0 } else { x.ln_1p() * 0.8 };
    for _ in 0..200 {
        let residual = w - x * (-w).exp();
        let step = residual / (w + 1.0 - (w + 2.0) * residual / (2.0 * w + 2.0));
        if !step.is_finite() {
            break;
        }
        w -= step;
        if step.abs() <= f64::EPSILON * w.abs() {
            break;
        }
    }
    w
}
