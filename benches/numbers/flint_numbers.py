"""One far combinatorial number on python-flint: `flint_numbers.py NAME ARGUMENTS`."""

import sys
from collections.abc import Callable

from flint import ctx, fmpq, fmpz

NUMBERS: dict[str, Callable[..., object]] = {
    "bernoulli": fmpq.bernoulli,
    "bell": fmpz.bell_number,
    "euler_number": fmpz.euler_number,
    "stirling1": fmpz.stirling_s1,
    "stirling2": fmpz.stirling_s2,
    "partitions": lambda n: fmpz(n).partitions_p(),
}

if __name__ == "__main__":
    ctx.threads = 2
    print(NUMBERS[sys.argv[1]](*map(int, sys.argv[2:])))
