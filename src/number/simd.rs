//! Getting vector instructions and a warm cache out of plain loops.

/// Compiles a function for each set of vector instructions, and picks one at run time. What it
/// calls must be `#[inline(always)]` to gain from that.
macro_rules! vectorised {
    ($($function:item)*) => {$(
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
        $function
    )*};
}

pub(crate) use vectorised;

/// Keeps the compiler from vectorising the enclosing loop across its rounds, which takes a
/// transposition of each operand and is four times slower.
#[inline(always)]
pub fn vectorise_lanes_only() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}

/// The items at the same place in each quarter, as a step of a transform takes them.
#[inline(always)]
pub fn quarters<T>(block: &mut [T]) -> impl Iterator<Item = [&mut T; 4]> {
    let (low, high) = block.split_at_mut(block.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).map(|((a, b), (c, d))| [a, b, c, d])
}

/// Asks the cache for `values[index]`, which need not exist. A family of float series reads more
/// streams than the processor follows by itself: this saves 7% of 1.5 million Mandelbrot coefficients.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(values: &[T], index: usize) {
    // SAFETY: a prefetch accesses no memory, and every x86-64 processor has it.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            values.as_ptr().wrapping_add(index).cast(),
        );
    }
}

/// Adding and subtracting this rounds to an integer.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// How many floats ahead of its use a value is asked for.
pub const AHEAD: usize = 16;
