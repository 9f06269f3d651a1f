"""Series with residues, long integers or a symbol on python-flint: `flint_domains.py NAME N [MODULUS]`.

It prints the coefficient of z^N; where that is a polynomial, its value at 2.
"""

import sys
from collections.abc import Callable
from math import comb, factorial

from flint import ctx, fmpq, fmpz, fmpz_poly, nmod_poly


def doublings(length: int) -> list[int]:
    return [] if length == 1 else [*doublings((length + 1) // 2), length]


def exp(f: nmod_poly, length: int) -> nmod_poly:
    y = nmod_poly([1], f.modulus())
    for known in doublings(length):
        logarithm = y.derivative().mul_low(y.inverse_series_trunc(known), known - 1).integral()
        y = y.mul_low(1 + f.truncate(known) - logarithm, known)
    return y


def bell(n: int, modulus: int) -> int:
    terms = [1] * (n + 1)
    terms[n] = pow(int(fmpz.fac_ui(n) % modulus), -1, modulus)
    for k in range(n, 1, -1):
        terms[k - 1] = terms[k] * k % modulus
    return int(exp(nmod_poly([0, *terms[1:]], modulus), n + 1)[n])


def ternary(n: int, modulus: int) -> int:
    """A = 1 + z A^3"""
    y = nmod_poly([1], modulus)
    for known in doublings(n + 1):
        square = y.mul_low(y, known).left_shift(1)
        y -= (y - 1 - square.mul_low(y, known)).mul_low((1 - 3 * square).inverse_series_trunc(known), known)
    return int(y[n])


def euler(n: int) -> list[int]:
    terms = [0] * (n + 1)
    for k in range(-int(n**0.5) - 1, int(n**0.5) + 2):
        if (degree := k * (3 * k - 1) // 2) <= n:
            terms[degree] = -1 if k % 2 else 1
    return terms


def touchard(n: int) -> fmpq:
    rows = [fmpz_poly([1])]
    for m in range(n):
        rows.append(sum((row * comb(m, k) for k, row in enumerate(rows)), fmpz_poly()).left_shift(1))
    return fmpq(rows[n](2), factorial(n))


def ordered(n: int) -> fmpq:
    """1/(1 - t (exp(z) - 1))"""
    rows = [fmpz_poly([1])]
    for m in range(1, n + 1):
        rows.append(sum((row * comb(m, k) for k, row in enumerate(rows)), fmpz_poly()).left_shift(1))
    return fmpq(rows[n](2), factorial(n))


def narayana(n: int) -> fmpz:
    """A = 1 + z A (A - 1 + t)"""
    rows = [fmpz_poly([1])]
    for m in range(n):
        pairs = sum((rows[k] * rows[m - k] for k in range((m + 1) // 2)), fmpz_poly())
        middle = fmpz_poly() if m % 2 else rows[m // 2] ** 2
        rows.append(2 * pairs + middle + rows[m] * fmpz_poly([-1, 1]))
    return rows[n](2)


def distinct(n: int) -> fmpz:
    rows = [fmpz_poly([1])] + [fmpz_poly()] * n
    for k in range(1, n + 1):
        for m in range(n, k - 1, -1):
            rows[m] += rows[m - k].left_shift(1)
    return rows[n](2)


SERIES: dict[str, Callable[..., object]] = {
    "bell": bell,
    "ternary": ternary,
    "partitions": lambda n, modulus: nmod_poly(euler(n), modulus).inverse_series_trunc(n + 1)[n],
    "tau": lambda n: fmpz_poly(euler(n)).pow_trunc(24, n + 1)[n],
    "touchard": touchard,
    "ordered": ordered,
    "narayana": narayana,
    "distinct": distinct,
}

if __name__ == "__main__":
    ctx.threads = 2
    print(SERIES[sys.argv[1]](*map(int, sys.argv[2:])))
