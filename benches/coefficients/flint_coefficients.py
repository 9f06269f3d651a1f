"""Series over other coefficients on python-flint: `flint_coefficients.py NAME N` prints what Ser's row prints."""

import sys
from collections.abc import Callable
from math import comb, isqrt

from flint import ctx, fmpz, fmpz_poly, fmpz_series, nmod_poly

PRIME = 998244353
LONG_PRIME = 2**62 - 57
T = fmpz_poly([0, 1])


def doubling(length: int) -> list[int]:
    lengths = [length]
    while lengths[-1] > 2:
        lengths.append((lengths[-1] + 1) // 2)
    return lengths[::-1]


def exp(f: nmod_poly, length: int) -> nmod_poly:
    """Newton's iteration on log y = f."""
    y = nmod_poly([1], f.modulus())
    for n in doubling(length):
        logarithm = y.derivative().mul_low(y.inverse_series_trunc(n), n - 1).integral()
        y = y.mul_low(1 + f.truncate(n) - logarithm, n)
    return y


def bell_residue(n: int, prime: int) -> object:
    terms, factorial = [0] * (n + 1), 1
    for k in range(1, n + 1):
        factorial = factorial * k % prime
    inverse = pow(factorial, -1, prime)
    for k in range(n, 0, -1):
        terms[k], inverse = inverse, inverse * k % prime
    return exp(nmod_poly(terms, prime), n + 1)[n]


def ternary_residue(n: int, modulus: int) -> object:
    """Newton's iteration on y = 1 + z y^3."""
    y = nmod_poly([1], modulus)
    for length in doubling(n + 1):
        square = y.mul_low(y, length - 1).left_shift(1)
        y -= (y - 1 - square.mul_low(y, length)).mul_low((1 - 3 * square).inverse_series_trunc(length), length)
    return y[n]


def touchard(n: int) -> fmpz_poly:
    """n! times the coefficient n of the y whose derivative is t exp(z) y."""
    rows = [fmpz_poly([1])]
    for m in range(n):
        rows.append(T * sum((rows[k] * comb(m, k) for k in range(m + 1)), fmpz_poly()))
    return rows[n]


def fubini(n: int) -> fmpz_poly:
    """n! times the coefficient n of y = 1 + t (exp(z) - 1) y."""
    rows = [fmpz_poly([1])]
    for m in range(1, n + 1):
        rows.append(T * sum((rows[k] * comb(m, k) for k in range(m)), fmpz_poly()))
    return rows[n]


def narayana(n: int) -> fmpz_poly:
    rows = [fmpz_poly([1])]
    for m in range(n):
        rows.append(sum((rows[k] * rows[m - k] for k in range(m + 1)), (T - 1) * rows[m]))
    return rows[n]


def distinct_parts(n: int) -> fmpz_poly:
    rows = [fmpz_poly([1])] + [fmpz_poly()] * n
    for k in range(1, n + 1):
        for m in range(n, k - 1, -1):
            rows[m] = rows[m] + rows[m - k].left_shift(1)
    return rows[n]


def euler_series(n: int, stride: int = 1) -> fmpz_poly:
    terms = [0] * (n + 1)
    for k in range(-isqrt(n), isqrt(n) + 1):
        if (degree := stride * k * (3 * k - 1) // 2) <= n:
            terms[degree] = -1 if k % 2 else 1
    return fmpz_poly(terms)


def eta_quotient(n: int) -> fmpz:
    """The product of (1 + z^k)^8, as E(z^2)^8/E(z)^8."""
    ctx.cap = n + 1
    numer, denom = (fmpz_series(euler_series(n, stride).pow_trunc(8, n + 1)) for stride in (2, 1))
    return (numer / denom)[n]


def root_two(n: int) -> fmpz:
    """The rational part of the coefficient n of y = 1 + sqrt(2) z y + z y^2, term by term."""
    a, b = [fmpz(1)], [fmpz(0)]
    for m in range(n):
        pairs = [(k, m - k) for k in range(m + 1)]
        rational = 2 * b[m] + sum(a[i] * a[j] for i, j in pairs) + 2 * sum(b[i] * b[j] for i, j in pairs)
        b.append(a[m] + 2 * sum(a[i] * b[j] for i, j in pairs))
        a.append(rational)
    return a[n]


WORK: dict[str, Callable[[int], object]] = {
    "bell_residue": lambda n: bell_residue(n, PRIME),
    "bell_long_residue": lambda n: bell_residue(n, LONG_PRIME),
    "ternary_residue": lambda n: ternary_residue(n, 10**9),
    "touchard": lambda n: touchard(n)(3),
    "fubini": lambda n: fubini(n)(3),
    "narayana": lambda n: narayana(n)(3),
    "distinct_parts": lambda n: distinct_parts(n)(3),
    "root_two": root_two,
    "tau": lambda n: euler_series(n).pow_trunc(24, n + 1)[n],
    "eta_quotient": eta_quotient,
}

if __name__ == "__main__":
    ctx.threads = 2
    print(WORK[sys.argv[1]](int(sys.argv[2])))
