"""Compares factors, partial fractions, roots, systems and matrices of random input with those of FLINT and SymPy."""

import argparse
import random
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import flint
import sympy

NAMES = ("x", "y", "t", "u")
RING = flint.fmpz_mpoly_ctx.get(NAMES, "lex")
X = flint.fmpz_poly([0, 1])
DIGITS = 40
PRELUDE = """use compat
symbol y, t, u
are_factors(found, known) :=
  len(found) = len(known) and all(k -> any(f -> f[2] = k[2] and (f[1] = k[1] or f[1] = -k[1]), found), known)
is_near(a, b) := abs(expand(evalf(a, 45) - b)) < 10^-35*(1 + abs(b))
"""


@dataclass(frozen=True)
class Claim:
    kind: str
    ser: str


def dense(rng: random.Random, degree: int) -> flint.fmpz_poly:
    bound = 2 ** rng.choice([1, 2, 8, 70])
    return flint.fmpz_poly([rng.randint(-bound, bound) for _ in range(degree)] + [rng.choice([1, 1, bound + 1])])


def part(rng: random.Random, most_degree: int) -> flint.fmpz_poly:
    """Among these are some with many factors modulo every prime, and some with clustered roots."""
    shift = X + rng.randint(-2, 2)
    return rng.choice(
        [
            dense(rng, rng.randint(1, 3)),
            dense(rng, rng.randint(1, most_degree)),
            dense(rng, rng.randint(1, 3))(X ** rng.randint(2, 6)),
            flint.fmpz_poly.cyclotomic(rng.randint(1, 2 * most_degree))(shift),
            flint.fmpz_poly.swinnerton_dyer(rng.randint(1, most_degree.bit_length() - 1))(shift),
            X ** rng.randint(3, most_degree) + rng.choice([-2, 2]) * (10 ** rng.randint(1, 12) * X - 1) ** 2,
        ]
    )


def product(rng: random.Random, most_parts: int, most_degree: int) -> flint.fmpz_poly:
    result = flint.fmpz_poly([rng.choice([1, -1, 6])])
    for _ in range(rng.randint(1, most_parts)):
        result *= part(rng, most_degree) ** rng.choice([1, 1, 1, 2])
    return result


def factoring(polynomial: flint.fmpz_poly | flint.fmpz_mpoly) -> str:
    known = ", ".join(f"[{factor}, {count}]" for factor, count in polynomial.factor()[1])
    return f"are_factors(factors({polynomial}), [{known}])"


def one_symbol(rng: random.Random) -> str:
    return factoring(product(rng, 5, 32))


def many_symbols(rng: random.Random) -> str:
    count, result = rng.randint(2, len(NAMES)), RING.constant(1)
    while result.is_constant():
        for _ in range(rng.randint(1, 4)):
            powers = [tuple(rng.choice([0, 0, 1, 2, 3]) * (i < count) for i in range(len(NAMES))) for _ in range(5)]
            terms = {power: rng.choice([-9, -2, -1, 1, 1, 4]) for power in powers[: rng.randint(1, 5)]}
            result *= RING.from_dict(terms) ** rng.choice([1, 1, 1, 2])
    return factoring(result)


def roots(rng: random.Random) -> str:
    polynomial = product(rng, 2, 8)
    found = [root for root, _ in polynomial.complex_roots()]

    def decimal(value: flint.arb) -> str:
        return f"({(value.mid() * 10**DIGITS).floor().mid().unique_fmpz()}/10^{DIGITS})"

    # Real parts are rounded, so that those that are equal leave the order to the imaginary ones.
    found.sort(key=lambda r: (not r.imag.is_zero(), (r.real * 10**130 + 1 / 3).mid().floor().mid(), r.imag.mid()))
    known = ", ".join(f"{decimal(root.real)} + {decimal(root.imag)}*sqrt(-1)" for root in found)
    return f"all(same -> same, zip(is_near, solve({polynomial} = 0, x), [{known}]))"


def resultants(rng: random.Random) -> str:
    p, q = product(rng, 2, 8), product(rng, 2, 8)
    return f"[resultant({p}, {q}, x), discriminant({p}, x)] = [{p.resultant(q)}, {p.discriminant()}]"


def partial_fractions(rng: random.Random) -> str:
    denominator = flint.fmpz_poly([1])
    for _ in range(rng.randint(2, 4)):
        denominator *= flint.fmpz_poly([rng.randint(-3, 3) for _ in range(rng.randint(1, 3))] + [2]) ** rng.randint(
            1, 3
        )
    quotient = f"({dense(rng, denominator.degree() - 1)})/({denominator})"
    terms = [str(term).replace("**", "^") for term in sympy.Add.make_args(sympy.apart(sympy.sympify(quotient)))]
    found = f'joined_by("+", apart({quotient}))'
    return f"len({found}) = {len(terms)} and all(k -> any(term -> term = k, {found}), [{', '.join(terms)}])"


def systems(rng: random.Random) -> str:
    """After a shear, the resultant has a root for each solution."""
    x, y, t, u = RING.gens()
    while True:
        terms = [x**i * y**j for i in range(3) for j in range(3 - i)]
        p, q = (sum((rng.choice([0, 0, 1, -1, 2, -3]) * term for term in terms), RING.constant(0)) for _ in range(2))
        sheared = [one.compose(x + 1009 * y, y, t, u) for one in (p, q)]
        if not p.is_constant() and not q.is_constant() and p.gcd(q).is_constant():
            count = sum(factor.total_degree() for factor, _ in sheared[0].resultant(sheared[1], "y").factor()[1])
            return f"len(solutions([{p}, {q}], [x, y])) = {count}"


def matrices(rng: random.Random) -> str:
    size, bound = rng.randint(1, 30), 2 ** rng.choice([0, 4, 80])
    entries = [flint.fmpq(rng.randint(-bound, bound), rng.choice([1, 1, 1, 2, 7])) for _ in range(size * size)]
    matrix = flint.fmpq_mat(size, size, entries)

    def text(value: flint.fmpq_mat) -> str:
        return "[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in value.tolist()) + "]"

    inverse = f" and {text(matrix)}^-1 = {text(matrix.inv())}" if matrix.det() != 0 else ""
    return f"det({text(matrix)}) = {matrix.det()}{inverse}"


KINDS: list[Callable[[random.Random], str]] = [
    one_symbol,
    many_symbols,
    partial_fractions,
    roots,
    systems,
    resultants,
    matrices,
]


def failure(ser: Path, claim: Claim) -> str | None:
    source = f"{PRELUDE}print({claim.ser})\n"
    try:
        run = subprocess.run([ser, "-"], input=source, capture_output=True, text=True, timeout=60, check=False)
    except subprocess.TimeoutExpired:
        return "no answer in 60 s"
    return None if run.stdout.strip() == "true" else (run.stdout + run.stderr)[:400]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ser", type=Path, default=Path(__file__).resolve().parents[2] / "target/release/ser")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200)
    arguments = parser.parse_args()
    flint.ctx.prec = 700
    rng, wrong = random.Random(arguments.seed), 0
    for index in range(arguments.count):
        kind = KINDS[index % len(KINDS)]
        claim = Claim(kind.__name__, kind(rng))
        if found := failure(arguments.ser, claim):
            wrong += 1
            print(f"case {index}, {claim.kind}: {claim.ser[:400]}\n  {found}")
    print(f"{arguments.count - wrong} of {arguments.count} agree")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
