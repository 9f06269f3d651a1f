"""Compares what random Maxima programs print in Ser with what they print in Maxima.

Each program ends in a number, a truth value or a list of those, so that notation does not matter. A refusal by Ser is
counted and is no failure; nor is a program at which Maxima stops or that it leaves unevaluated. Another value is.
"""

import argparse
import math
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

BATCH = 250
SECONDS = 20
WORD = re.compile(r"true|false|unknown|-?\d+\.\d+(?:[eEb][-+]?\d+)?|-?\d+(?:/\d+)?|[][,]")


class Programs:
    """Each public method writes one kind of program: statements, of which the last gives the result."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng

    def _one(self, *forms: str, **parts: Callable[[], object]) -> str:
        """One of the forms, with each <name> filled in anew. Digits, signs and comparisons are always at hand."""
        makers: dict[str, Callable[[], object]] = {
            "d": lambda: self.rng.randint(0, 4),
            "c": lambda: self.rng.randint(1, 4),
            "z": lambda: f"({self.rng.randint(-4, 6)})",
            "s": lambda: self.rng.choice("+-"),
            "r": lambda: self.rng.choice(["<", "<=", "=", "#", ">"]),
            **parts,
        }
        return re.sub(r"<([a-zA-Z])>", lambda name: str(makers[name[1]]()), self.rng.choice(forms))

    def _integer(self, names: str, depth: int = 2) -> str:
        if depth == 0:
            return self._one("<z>", "<c>", *names * 2)
        return self._one(
            *["<i>", "(<i> <s> <i>)", "(<i>*<i>)", "mod(<i>, <z>)", "floor(<i>/<c>)", "round(<i>/2)", "abs(<i>)"],
            *["max(<i>, <i>)", "gcd(<i>, <i>)", "binomial(<n>, <n>)", "quotient(<i>, <c>)", "remainder(<i>, <c>)"],
            *["(if <i> <r> <i> then <i> else <i>)", "fib(<n>)", "signum(<i>)", "ceiling(<i>/<c>)", "abs(<n>)!"],
            i=lambda: self._integer(names, depth - 1),
            n=lambda: self._integer(names, 0),
        )

    def _rational(self, names: str) -> str:
        return self._one(
            *["<i>", "(<i>/<c> <s> <i>)", "(<i>/(1 + <i>^2))", "(<c>/<c>)^<n>", "num(<i>/6)", "denom(<i>/6)"],
            *["bern(abs(<n>))", "stirling2(abs(<n>), <d>)", "stirling1(abs(<n>), <d>)", "binomial(<z>/2, <n>)"],
            *["pochhammer(<z>/2, <d>)", "mod(<i>/2, <c>)", "truncate(<i>/3)"],
            i=lambda: self._integer(names, 1),
            n=lambda: self._integer(names, 0),
        )

    def _list(self, depth: int = 2) -> str:
        if depth == 0:
            return self._one("[<z>, <z>, <z>]", "makelist(<k>, k, 1, 3)", k=lambda: self._integer("k", 1))
        return self._one(
            *["reverse(<l>)", "sort(<l>)", "(<l> <s> <l>)", "(<l>*<l>)", "(<l> + <z>)", "(<l>)^2", "rest(<l>, <z>)"],
            *["cons(<z>, rest(<l>))", "endcons(<z>, <l>)", "append(<l>, <l>)", "unique(<l>)", "delete(<z>, <l>)"],
            *["map(lambda([v], <v>), <l>)", "sublist(<l>, lambda([v], v <r> <z>))", "listify(setify(<l>))"],
            *['map("+", <l>, <l>)', "abs(<l>)", "makelist(<v>, v, <l>)", "flatten([<l>, [<z>]])", "<l>"],
            l=lambda: self._list(depth - 1),
            v=lambda: self._integer("v", 1),
        )

    def _polynomial(self, depth: int = 2, names: str = "x") -> str:
        if depth == 0:
            return self._one("(<v> <s> <c>)", "<c>*<v>^<c>", "(<v>^2 <s> <c>*<v>)", "<v>", v=lambda: self._one(*names))
        return self._one(
            *["(<p> <s> <p>)", "<p>*<p>", "(<p>)^2", "expand(<p>*<p>)", "<p>", "(<p> + <c>/<c>)", "ratsimp(<p>/<c>)"],
            p=lambda: self._polynomial(depth - 1, names),
        )

    def _quotient(self) -> str:
        return self._one(
            *["<p>/(<p>)", "(<p>/(<p>) <s> 1/(<p>))", "(1/(<p>) + <c>)", "<p>/(<c> - x)", "<p>"],
            p=lambda: self._polynomial(self.rng.randint(0, 1), self.rng.choice(["x", "x", "xy"])),
        )

    def _taylor(self, at_zero: bool = False) -> str:
        def formula() -> str:
            return self._one(
                *["1/(1 - <c>*x - x^2)", "exp(<c>*x)", "sqrt(1 <s> 4*x)", "log(1 + x)", "sin(x)", "(1 + x)^<c>"],
                *["x/(exp(x) - 1)", "cos(x)", "tan(x)", "1/(1 - y*x)", "x^<c>", "1/x"],
            )

        return self._one(
            *["taylor(<f>, x, 0, <n>)", "taylor((<f>)*(<f>), x, 0, <n>)", "taylor(<f> <s> <f>, x, 0, <n>)"] * 2,
            *([] if at_zero else ["taylor(<a>, x, 1, <n>)", "taylor((x + <c>)/(x^2 - <c>), x, inf, <n>)"]),
            f=formula,
            a=lambda: self._one("log(x)", "1/(x + <c>)", "sqrt(x)", "x^4"),
            n=lambda: self.rng.randint(1, 5),
        )

    def arithmetic(self) -> str:
        return self._one("a: <z>$ b: <z>$ [<q>, <i>]", q=lambda: self._rational("ab"), i=lambda: self._integer("ab", 3))

    def sums(self) -> str:
        return self._one(
            "f(n) := sum(<q>, k, <b>, <b>)$ makelist(f(n), n, -1, 4)",
            "f(n) := product(<q>, k, <b>, <b>)$ makelist(f(n), n, 0, 3)",
            "makelist(sum(sum(<q>*j, j, <z>, k), k, <b>, <b>/2), n, 0, 4)",
            "n: <z>$ [lsum(<q>, k, <l>), create_list(<q>, k, 1, <d>, n, <z>, 2)]",
            "g: k^<c> + <z>$ [sum(g, k, 1, <d>), subst(<d>, n, sum(g, k, 0, n))]",
            q=lambda: self._rational("nk"),
            b=lambda: self._integer("n", self.rng.randint(0, 1)),
            l=self._list,
        )

    def lists(self) -> str:
        return self._one(
            *["<l>", 'L: <l>$ [length(L), first(L), last(L), apply("+", L), lmax(L), member(<z>, L), L[<c>]]'],
            *["L: <l>$ L[<c>]: <z>$ L", "f(A) := A*A <s> 1$ map(f, [<l>, [<l>, <l>]])", "[is(<l> = <l>), <l> . <l>]"],
            "M: matrix(<k>, <k>, <k>)$ [determinant(M), (M . M)[1], (M*M)[2], transpose(M)[3], (M + 1)[1]]",
            l=self._list,
            k=lambda: self._list(0),
        )

    def loops(self) -> str:
        return self._one(
            "f(n) := block([s: <z>], for k: <z> step <c> thru n do s: <i>, s)$ makelist(f(n), n, 0, 5)",
            "f(n) := block([s: 0], for k: n step -1 thru <z> do (if <i> <r> <z> then return(k), s: s + k))$ f(<d>)",
            "n: <d>$ s: 0$ k: 7$ for k in <l> while k <r> <z> do s: s + <i>$ [s, k]",
            "n: <d>$ s: 1$ k: 0$ unless k > n do (k: k + 1, s: <i>)$ [s, k]",
            "s: <z>$ g(k) := block([n: k], <i>)$ f(s) := g(<z>) + s$ [f(<z>), g(1), block([s: 2], g(1))]",
            "f(n) := block([s: 1, k: 2], if n <r> <z> then return(<i>), s: <i>, s*k)$ makelist(f(n), n, -2, 3)",
            i=lambda: self._integer("nks"),
            l=self._list,
        )

    def recurrences(self) -> str:
        return self._one(
            "a[0]: <z>$ a[1]: <z>$ a[n] := <q>*a[n - 1] <s> a[n - 2]$ makelist(a[n], n, 0, 7)",
            "a(n) := if n <= 0 then <z> else sum(a(k)*(<q> + k), k, 0, n - 1)$ makelist(a(n), n, 0, 5)",
            "T[n, k] := if k = 0 or k = n then 1 else T[n - 1, k - 1] + <q>*T[n - 1, k]$ makelist(T[5, k], k, 0, 5)",
            "p[0]: 1$ p[n] := expand(<p>*p[n - 1] + <q>)$ makelist(coeff(p[3], x, k), k, 0, 4)",
            "c: 1$ a[n] := c*<q>$ a[2]$ c: 2$ a[1]: <z>$ makelist(a[n], n, 1, 3)",
            q=lambda: self._rational("n"),
            p=lambda: self._polynomial(0),
        )

    def taylors(self) -> str:
        def changed() -> str:
            return self._one(
                *["t", "t", "t*t", "diff(t, x)", "integrate(t, x)", "subst(<c>*x, x, t)", "subst(x + 1, x, t)"],
                *["expand(t)", "ratsimp(t)", "ratdisrep(t)", "t*x^<c>", "t + x^<c>", "ev(t, y = 2)", "1/t", "t*<t>"],
                *["t + <t>", "taylor(t, x, 0, <c>)", "at(t, x = x^2)", "t/x", "num(t)"],
                t=lambda: self._taylor(at_zero=True),
            )

        return self._one(
            # Away from 0, Maxima's arithmetic gives terms past the order that its operands determine.
            "t: <o>$ u: <u>$ subst([x = 2, y = 3], u)",
            "t: <o>$ u: <u>$ subst([x = 2, y = 3], u^2)",
            "t: <t>$ [subst([x = 2, y = 3], [expand(t), ratsimp(t)^2, subst(<c>*x, x, t)^2, diff(t, x)])]",
            "t: <o>$ u: <u>$ subst(3, y, makelist(coeff(expand(u), x, k), k, -1, 6))",
            "t: <t>$ subst(3, y, makelist(<C>(t, x, k), k, -1, 6))",
            "t: <t>$ define(f(x, y), t)$ [f(2, 3), ev(t, x = 2, y = 1), hipow(expand(t), x)]",
            "t: <t>$ [is(equal(t, ratdisrep(t))), is(equal(t, t + 1)), subst(3, y, coeff(t, x - 1, 2))]",
            t=self._taylor,
            o=lambda: self._taylor(at_zero=True),
            u=changed,
            C=lambda: self._one("coeff", "ratcoef"),
        )

    def substitutions(self) -> str:
        return self._one(
            "e: <q>$ subst([x = 11, y = 13], subst(<p>, x, e))",
            "e: <q>$ [at(e, [x = 11, y = 13]), ev(e, x = 17, y = 13), subst([x = y, y = 13], e)]",
            "e: <q>$ define(f(x, y), diff(e, x))$ f(11, 13)",
            "e: <p>$ subst([x = 11, y = 13], [integrate(e, x, 0, <c>), diff(e, x, 2), quotient(e, x^2 + 1, x)])",
            q=self._quotient,
            p=lambda: self._polynomial(1, "xy"),
        )

    def quotients(self) -> str:
        return self._one(
            "e: <e>$ subst([x = 11, y = 13], [num(e), denom(e)])",
            "unused(e) := ratsimp(e)$ subst([x = 11, y = 13], denom(<e>))",
            e=lambda: self._one(
                "<q>", "ratsimp(<q>)", "ratsimp(<q>)", "factor(<q>)", "ratsimp(<q>)/<c>", q=self._quotient
            ),
        )

    def equalities(self) -> str:
        return self._one(
            "a: <e>$ b: <b>$ [is(a = b), is(a # b), if a = b then 1 else 0]",
            "a: <e>$ b: <b>$ [is(equal(a, b)), is(notequal(a, b))]",
            "same(a, b) := a = b$ a: <e>$ b: <b>$ [is(same(a, b)), member(a, [b]), length(unique([a, b]))]",
            e=lambda: self._one("<p>", "<q>", "<z>", p=self._polynomial, q=self._quotient),
            b=lambda: self._one(
                "a", "expand(a)", "ratsimp(a)", "a + <z>", "expand(a) + x^2 + <z>", "<z>", "float(<z>)"
            ),
        )

    def parts(self) -> str:
        return self._one(
            "e: <e>$ subst(11, x, [first(e), last(e)])",
            "e: <e>$ subst(11, x, args(e))",
            "e: <e>$ length(e)",
            "e: <e>$ subst(11, x, makelist(coeff(e, x, k), k, 0, 3))",
            "e: <e>$ [hipow(e, x), lopow(e, x), subst(11, x, ratcoef(e, x, <d>))]",
            "e: <e>$ subst(11, x, map(lambda([v], v^2), e))",
            e=lambda: self._one("<p>", "expand(<p>)", "expand(<p>)", "factor(<p>)", "ratsimp(<p>)", p=self._polynomial),
        )

    def floats(self) -> str:
        return self._one(
            "h: <h>$ f(v) := <F>(v + <c>)$ [f(h), h*<z>/3, h^<d>, floor(10*h), integerp(2*h), numberp(f(h))]",
            "h: <h>$ [subst(h, x, <F>(x + 1)), is(h = <c>/2), is(equal(h, <c>/2)), is(h < 1), abs(-h)]",
            "h: <h>$ [sum(h/k, k, 1, <c>), float(<q>), map(<F>, [h]), max(h, <c>/7), round(h), mod(h, 1)]",
            h=lambda: self._one("<d>.5", "<c>.0", "0.25", "float(<c>/3)", "<d>.5b0", "bfloat(<c>/3)"),
            F=lambda: self._one("exp", "log", "sqrt", "sin", "atan", "gamma"),
            q=lambda: self._rational(""),
        )


KINDS = [name for name in vars(Programs) if not name.startswith("_")]


def in_maxima(programs: list[str]) -> list[str]:
    """What each gives, or nothing. They share one process."""
    lines = ["display2d: false$ linel: 100000$ ratprint: false$ errormsg: false$"]
    for number, program in enumerate(programs):
        statements = program.replace("$", ",")
        lines.append(f'kill(values, functions, arrays)$ print("@{number}", string(errcatch({statements})))$')
    run = subprocess.run(["maxima", "--very-quiet"], input="\n".join(lines), capture_output=True, text=True, check=True)
    results = dict(re.findall(r"^@(\d+) \[(.*)\] *$", run.stdout, re.MULTILINE))
    return [results.get(str(number), "") for number in range(len(programs))]


def in_ser(ser: str, program: str, is_ported: bool) -> subprocess.CompletedProcess[str]:
    def run(*words: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([ser, *words], capture_output=True, text=True, timeout=SECONDS, check=False)

    with tempfile.TemporaryDirectory() as folder:
        source, port = Path(folder, "program.mac"), Path(folder, "program.ser")
        source.write_text(program + ";")
        result = run("port", source) if is_ported else run(source)
        if not is_ported or result.returncode != 0:
            return result
        port.write_text(result.stdout)
        return run(port)


def words(text: str) -> list[str] | None:
    """The numbers, truth values and brackets, unless there is anything else."""
    text = "".join(text.split())
    found: list[str] = WORD.findall(text)
    return found if found and "".join(found) == text else None


def agree(ours: str, theirs: str) -> bool:
    """A float is no exact number, except that Maxima's 0 times a big float is 0."""
    if "." not in ours or "." not in theirs and theirs != "0":
        return ours == theirs
    return math.isclose(float(ours.replace("b", "e")), float(theirs.replace("b", "e")), rel_tol=1e-12, abs_tol=1e-14)


def verdict(run: subprocess.CompletedProcess[str], expected: list[str]) -> str:
    if run.returncode != 0:
        return "refused" if run.returncode == 1 else "crashed"
    found = words(run.stdout) or []
    return "agreed" if len(found) == len(expected) and all(map(agree, found, expected)) else "differed"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ser", default=str(Path(__file__).parents[2] / "target/release/ser"))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--port", action="store_true", help="run what `ser port` makes of each program")
    parser.add_argument("--refusals", action="store_true", help="show those too")
    options = parser.parse_args()

    counts: Counter[str] = Counter()
    seeds = range(options.seed, options.seed + options.count)
    for start in range(0, len(seeds), BATCH):
        batch = seeds[start : start + BATCH]
        kinds = [options.kinds[seed % len(options.kinds)] for seed in batch]
        programs = [getattr(Programs(random.Random(seed)), kind)() for seed, kind in zip(batch, kinds, strict=True)]
        for seed, program, theirs in zip(batch, programs, in_maxima(programs), strict=True):
            expected = words(theirs)
            if expected is None:
                counts["without a value in Maxima"] += 1
                continue
            run = in_ser(options.ser, program, options.port)
            result = verdict(run, expected)
            counts[result] += 1
            if result in ("differed", "crashed") or result == "refused" and options.refusals:
                ours = " ".join((run.stdout + run.stderr).split())[:200]
                print(f"seed {seed} {result}: {program};\n  Maxima: {theirs[:200]}\n  Ser:    {ours}", flush=True)
    print(", ".join(f"{count} {result}" for result, count in counts.most_common()))
    return int(counts["differed"] + counts["crashed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
