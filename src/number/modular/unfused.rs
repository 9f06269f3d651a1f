//! Residues where the processor has no fused multiply-add, and the library's stand-in for one is very slow.
//! Floats estimate each quotient, and the remainder is the low word of an integer product.

use std::sync::LazyLock;

use super::Lanes;
use super::lanes::WIDTH;
use crate::number::simd::ROUNDER;

/// Setting the variable `SER_NO_FMA` shows how Ser runs on a processor without the instruction.
pub(super) fn has_fused_arithmetic() -> bool {
    static HAS: LazyLock<bool> = LazyLock::new(|| {
        #[cfg(target_arch = "x86_64")]
        let has = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        #[cfg(not(target_arch = "x86_64"))]
        let has = cfg!(any(target_arch = "aarch64", target_feature = "fma"));
        has && std::env::var_os("SER_NO_FMA").is_none()
    });
    *HAS
}

/// For a whole number below 2^51 in size. Unlike a cast, it needs no test of the range.
#[inline(always)]
pub(super) fn to_integer(x: f64) -> i64 {
    (x + ROUNDER).to_bits() as i64 - ROUNDER.to_bits() as i64
}

/// One less than a prime has few significant bits, so its small multiples are exact.
#[inline(always)]
fn reduced(x: f64, prime: f64, reciprocal: f64) -> f64 {
    let quotient = x * reciprocal + ROUNDER - ROUNDER;
    x - quotient * (prime - 1.0) - quotient
}

#[inline(always)]
pub(super) fn reduce(mut x: Lanes, primes: Lanes, reciprocals: Lanes) -> Lanes {
    for lane in 0..WIDTH {
        x.0[lane] = reduced(x.0[lane], primes.0[lane], reciprocals.0[lane]);
    }
    x
}

#[inline(always)]
pub(super) fn mul(mut x: Lanes, y: Lanes, primes: Lanes, reciprocals: Lanes) -> Lanes {
    for lane in 0..WIDTH {
        let (prime, reciprocal) = (primes.0[lane], reciprocals.0[lane]);
        let (a, b) = (reduced(x.0[lane], prime, reciprocal), y.0[lane]);
        let multiple = to_integer(a * b * reciprocal).wrapping_mul(to_integer(prime));
        x.0[lane] = to_integer(a).wrapping_mul(to_integer(b)).wrapping_sub(multiple) as f64;
    }
    x
}
