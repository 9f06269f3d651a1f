"""Compares the coefficients of random series expressions with those of PARI/GP."""

import argparse
import random
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

FUNCTIONS = ["exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh", "asinh", "atanh", "lambertw"]
SEQUENCES = ["n + 1", "1/(n + 1)", "n!", "1/(n + 2)!", "(-2)^n/(2*n + 1)", "n^2 - 4", "3/7^n", "1 + (-1)^n"]
# PARI loses terms to division and cancellation, so it works with more.
SPARE_TERMS = 24
SHORTEST = 12


@dataclass(frozen=True)
class Formula:
    ser: str
    gp: str


def fill(ser: str, gp: str | None, *parts: Formula) -> Formula:
    return Formula(ser.format(*(f"({p.ser})" for p in parts)), (gp or ser).format(*(f"({p.gp})" for p in parts)))


def leaf(rng: random.Random) -> Formula:
    """A power series with a constant term."""
    if rng.random() < 0.3:
        term = rng.choice(SEQUENCES)
        return Formula(f"gf(n -> {term})", f"Ser(vector(N, i, my(n = i - 1); {term}), z)")
    text = f"{rng.choice(['1', '2', '-3', '1/2'])} + {rng.choice(['1', '-1', '4', '2/3'])}*z^{rng.randint(1, 3)}"
    return Formula(text, f"{text} + O(z^N)")


def vanishing(rng: random.Random, depth: int) -> Formula:
    return fill(f"z^{rng.choice([1, 1, 1, 2, 3])}*{{0}}", None, unit(rng, depth))


def unit(rng: random.Random, depth: int) -> Formula:
    """A power series, nearly always with a constant term."""
    if depth == 0:
        return leaf(rng)
    a, b, small = unit(rng, depth - 1), unit(rng, rng.randrange(depth)), vanishing(rng, depth - 1)
    exponent = rng.choice(["1/2", "-1/2", "2/3", "-3", "5", "40"])
    return rng.choice(
        [
            fill("{0}*{1}", None, a, b),
            fill("{0}/{1}", None, a, b),
            fill("{0} + {1}", None, b, small),
            fill(f"1/2 + {rng.choice(FUNCTIONS)}({{0}})", None, small),
            fill("1 + log(1 + {0})", None, small),
            fill(f"(1 + {{0}})^({exponent})", None, small),
            fill("diff(z*{0}, z)", "deriv(z*{0})", a),
            fill("1 + integrate({0}, z)", "1 + intformal({0})", a),
            fill("compose({0}, {1})", "subst({0}, z, {1})", b, small),
            fill("revert(z*{0})/z", "serreverse(z*{0})/z", a),
            fill("hadamard({0}, {1})", "serconvol({0}, {1})", a, b),
            fixed_point(rng, b),
            infinite(rng, b),
            fill("compose(iterate(z + z*{0}, 1/3), iterate(z + z*{0}, 2/3))/z", "1 + {0}", vanishing(rng, 0)),
        ]
    )


def fixed_point(rng: random.Random, part: Formula) -> Formula:
    def function_of_a(depth: int) -> str:
        """It starts with 1 if A does, and its next coefficient needs only those of A before."""
        inner = function_of_a(depth - 1) if depth else "A"
        small = rng.choice(["z", "(exp(z) - 1)", "log(1 + z*A)", "z*{0}", "(1 - cos(z))/z", "(sqrt(1 + z*A) - 1)"])
        outer = rng.choice(
            ["1 + S*F^2", "1/(1 - S*F)", "exp(S/F)", "sqrt(1 + S*F)", "1 + S/sqrt(F)", "F^S", "1 + S*log(F)"]
        )
        return "(" + outer.replace("S", f"({small})").replace("F", inner) + ")"

    step = function_of_a(rng.randrange(2))
    iteration = f"(() -> my(A = 1 + O(z)); for(i = 1, N, A = {step} + O(z^(i + 1))); A)()"
    return fill("(g -> {{ series A := " + step.format("g") + "; A }})({0})", iteration, part)


def infinite(rng: random.Random, part: Formula) -> Formula:
    ser, gp = rng.choice(
        [
            ("moebius(k)*z^k*g^k", "moebius(k)*z^k*g^k"),
            ("z^k*compose(g, z^k)/k", "z^k*subst(g + O(z^(N\\k + 1)), z, z^k)/k"),
            ("if mod(k, 3) = 0 then z^(k/3)*g else z^k", "if(k % 3 == 0, z^(k/3)*g, z^k)"),
        ]
    )
    fold, start, one = rng.choice([("sum", "1 + ", ""), ("prod", "", "1 + ")])
    return fill(
        f"(g -> {start}{fold}({one}({ser}), k = 1..inf))({{0}})",
        f"(g -> {start}{fold}(k = 1, 3*N, {one}({gp}) + O(z^N)))({{0}})",
        part,
    )


def expression(rng: random.Random, depth: int) -> Formula:
    if rng.random() < 0.2:
        return fill("{0}/sin({1})", None, unit(rng, depth - 1), vanishing(rng, depth - 1))
    return unit(rng, depth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ser", default=Path(__file__).resolve().parents[2] / "target/release/ser")
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng, tally = random.Random(options.seed), {"agree": 0, "differ": 0, "refused by PARI": 0}
    for _ in range(options.count):
        # The long ones reach the kernels that work modulo primes.
        last = rng.choice([SHORTEST, SHORTEST, 30, 30, 70, 160])
        formula = expression(rng, rng.randint(1, 3 if last < 100 else 2))
        script = f"N = {last + SPARE_TERMS}; f = {formula.gp}; print(vector({last + 4}, i, polcoef(f, i - 4, z)))"
        peer = subprocess.run(["gp", "-qf", "-s", "512M"], input=script, capture_output=True, text=True, check=False)
        code = f"coeffs({formula.ser}, -3..{last})"
        if last == SHORTEST:
            # A symbol in place of a number takes the coefficients through rational functions.
            symbolic = formula.ser.replace("+ 4*z", "+ t*z")
            code = f"symbol t; map(c -> subs(c, t = 4), coeffs({symbolic}, z, -3..{last}))"
        own = subprocess.run([options.ser, "--timeout", "60", "-e", code], capture_output=True, text=True, check=False)
        verdict = "refused by PARI" if peer.stderr else "agree" if own.stdout == peer.stdout else "differ"
        tally[verdict] += 1
        if verdict == "differ":
            print(code, own.stderr.partition("\n")[0], sep="\n    ", flush=True)
    print(", ".join(f"{count} {verdict}" for verdict, count in tally.items()))
    sys.exit(tally["differ"] > 0)


if __name__ == "__main__":
    main()
