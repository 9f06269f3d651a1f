"""Holds Ser's digits of random infinite sums and closed forms against mpmath.

Usage: sums.py SER [COUNT [SEED]]. Prints each disagreement, and fails if there is one.
"""

import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from mpmath import mp

Real = Any
DIGITS = 30
FAR = 10**15


@dataclass
class Term:
    text: str
    at: Callable[[int], Real]

    def times(self, other: "Term", power: int = 1) -> "Term":
        text = f"{self.text}{'*' if power > 0 else '/'}({other.text})^{abs(power)}"
        return Term(text, lambda n: self.at(n) * other.at(n) ** power)


def real(value: Fraction) -> Real:
    return mp.mpf(value.numerator) / value.denominator


def parameter(rng: random.Random) -> tuple[str, Real]:
    value = Fraction(rng.randint(-7, 9), rng.choice([1, 1, 2, 4]))
    return ("sqrt(2)", mp.sqrt(2)) if rng.random() < 0.08 else (f"({value})", real(value))


def binomial(top: Real, k: int) -> Real:
    return mp.binomial(top, k) if k >= 0 else mp.zero


def factor(rng: random.Random) -> Term:
    a, b, c = rng.randint(1, 3), rng.randint(0, 4), rng.randint(-9, 9)
    text, x = parameter(rng)
    return rng.choice(
        [
            Term(f"{a}*n + {text}", lambda n: a * n + x),
            Term(f"n^2 + {b}*n + {c}", lambda n: mp.mpf(n * n + b * n + c)),
            Term(f"({a}*n + {b})!", lambda n: mp.factorial(a * n + b)),
            Term(f"(2*n + {b})!!", lambda n: mp.fac2(2 * n + b)),
            Term(f"gamma({a}*n + {c}/2 + 1/4)", lambda n: mp.gamma(a * n + mp.mpf(c) / 2 + 0.25)),
            Term(f"pochhammer({text}, n)", lambda n: mp.rf(x, n)),
            Term(f"binomial({text}, n)", lambda n: binomial(x, n)),
            Term(f"binomial({a + 1}*n + {b}, n + {c})", lambda n: binomial((a + 1) * n + b, n + c)),
            Term(f"binomial(n, {b})", lambda n: binomial(n, b)),
        ]
    )


def random_term(rng: random.Random) -> Term:
    """Most are balanced, so that the ratio has a limit near the edge of convergence."""
    term = Term("1", lambda n: mp.one)
    for _ in range(rng.randint(1, 4)):
        # A factor that cancels another would take its poles with it.
        if (new := factor(rng)).text not in term.text:
            term = term.times(new, rng.choice([1, 1, 2, -1, -1, -2]))
    try:
        ratios = [abs(term.at(n + 1) / term.at(n)) for n in (FAR, 2 * FAR)]
        degree = int(mp.nint(mp.log(ratios[1] / ratios[0], 2)))
        limit = Fraction(float(ratios[0] / mp.mpf(FAR) ** degree)).limit_denominator(10**5)
    except (ZeroDivisionError, ValueError):
        return term
    if excess := degree + rng.choice([0, 0, 0, 1]):
        term = term.times(Term("n!", mp.factorial), -excess)
    if not limit or abs(real(limit) * mp.mpf(FAR) ** degree / ratios[0] - 1) > 1e-12:
        limit = Fraction(1000) + limit
    x = (
        rng.choice([1, -1])
        * rng.choice([Fraction(1), Fraction(1), Fraction(1, 2), Fraction(9, 7), Fraction(1, 30)])
        / limit
    )
    if rng.random() < 0.15:
        return term.times(Term(f"({x}*pi/5)^n", lambda n: (real(x) * mp.pi / 5) ** n))
    return term.times(Term(f"({x})^n", lambda n: real(x) ** n))


def expected_sum(term: Term, start: int) -> Real | str:
    """The value, or the words that the error must have."""
    try:
        head = [term.at(n) for n in range(start, 60)]
    except (ZeroDivisionError, ValueError):
        return "pole"
    if not term.at(FAR):
        return mp.fsum(head)
    ratio = term.at(FAR + 1) / term.at(FAR)
    if abs(abs(ratio) - 1) < 1e-9:
        exponent = mp.log(abs(ratio)) * FAR
        if exponent > (-1 if ratio > 0 else 0) - 1e-6:
            return "diverges"
        terms = [term.at(n) for n in range(60, 140)]
        levin = mp.levin(method="levin", variant="u")
        levin.theta = 61
        return mp.fsum(head) + levin.update(terms)[0]
    if abs(ratio) > 1:
        return "diverges"
    while abs(head[-1]) > mp.mpf(10) ** (-3 * DIGITS) * abs(mp.fsum(head)) or abs(head[-1]) > abs(head[-2]):
        head += [term.at(start + len(head) + k) for k in range(50)]
    return mp.fsum(head)


def closed_form(rng: random.Random, depth: int) -> tuple[str, Real]:
    if depth == 0:
        value = Fraction(rng.randint(-40, 40) * 2 + 1, rng.choice([2, 14, 2000]))
        return rng.choice([(f"({value})", real(value))] * 3 + [("pi", +mp.pi), ("catalan", +mp.catalan)])
    (a, x), (b, y) = closed_form(rng, depth - 1), closed_form(rng, rng.randrange(depth))
    name = rng.choice(
        "exp log sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh lambertw gamma zeta".split()
    )
    is_pole = name == "gamma" and x < 0 and abs(x - mp.nint(x)) < 1e-100
    is_usable = abs(x) < 200 and min(abs(x), abs(abs(x) - 1)) > 1e-100 and not is_pole
    image = getattr(mp, name)(x) if is_usable else None
    choices = [(f"({a} + {b})", x + y), (f"({a}*{b})", x * y)]
    if isinstance(image, mp.mpf):
        choices += [(f"{name}({a})", image)] * 5
    return rng.choice(choices)


def disagreement(ser: str, code: str, expected: Real | str) -> str | None:
    run = subprocess.run([ser, "--timeout", "20", "-e", f"evalf({code}, {DIGITS})"], capture_output=True, text=True)
    if isinstance(expected, str):
        is_right = run.returncode == 1 and expected in run.stderr.splitlines()[0]
    elif run.returncode == 0 and (found := mp.mpf(run.stdout)):
        is_right = abs(found - expected) <= mp.mpf("0.5000001") * 10 ** (mp.floor(mp.log10(abs(found))) + 1 - DIGITS)
    else:
        is_right = run.returncode == 0 and abs(expected) < 1e-40
    wanted = expected if isinstance(expected, str) else mp.nstr(expected, DIGITS + 3)
    return None if is_right else f"{code}\n  expected {wanted}\n  got {(run.stdout + run.stderr).splitlines()[:1]}"


def main(ser: str, count: str = "3000", seed: str = "1") -> int:
    mp.dps = 250
    rng = random.Random(int(seed))
    outcomes: Counter[str] = Counter()
    for case in range(int(count)):
        if case % 4 == 3:
            kind, (code, expected) = "closed form", closed_form(rng, 3)
        else:
            term, start = random_term(rng), rng.choice([0, 0, 1, 10])
            code, expected = f"sum({term.text}, n = {start}..inf)", expected_sum(term, start)
            kind = expected if isinstance(expected, str) else "sum"
        if fault := disagreement(ser, code, expected):
            print(fault, flush=True)
        outcomes["disagreement" if fault else kind] += 1
    print(dict(outcomes))
    return int(outcomes["disagreement"] > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 4 else __doc__)
