"""Prints a value by Arb's own routine for its function: `special.py NAME DIGITS`."""

import sys
from collections.abc import Callable

from flint import arb, ctx

VALUES: dict[str, Callable[[], arb]] = {
    "2f1": lambda: arb(-3).hypgeom_2f1(arb(1) / 3, arb(1) / 5, arb(1) / 7),
    "erf": lambda: (arb(2) / 3).erf(),
    "erf_long": lambda: arb(2).sqrt().erf(),
    "bessel": lambda: (arb(7) / 3).bessel_j(0),
    "si": lambda: arb.pi().si(),
    "dilog": lambda: arb(-30).polylog(2),
}

name, digits = sys.argv[1], int(sys.argv[2])
ctx.threads = 2
# Arb loses 3% of its digits in `hypgeom_2f1`.
ctx.dps = digits + (digits // 30 if name == "2f1" else 20)
print(VALUES[name]().str(digits, radius=False))
