"""`flint_far_term.py NAME N` prints the term N of a recurrence modulo 998244353, by a balanced product of matrices."""

import sys
from collections.abc import Callable

from flint import fmpq, fmpz, fmpz_mat

# The initial values; and at n, the coefficient of a(n) and those of a(n - 1), a(n - 2), ... on the other side.
RECURRENCES: dict[str, tuple[list[int], Callable[[int], tuple[int, list[int]]]]] = {
    "motzkin": ([1, 1], lambda n: (n + 2, [2 * n + 1, 3 * n - 3])),
    "apery": ([1, 5], lambda n: (n**3, [(2 * n - 1) * (17 * n * n - 17 * n + 5), -((n - 1) ** 3)])),
    "harmonic": ([0, 1], lambda n: (n, [2 * n - 1, 1 - n])),
    "involutions": ([1, 1], lambda n: (1, [1, n - 1])),
}
PRIME = 998244353


def main() -> None:
    (initial, rule), last = RECURRENCES[sys.argv[1]], int(sys.argv[2])
    order = len(initial)

    def product(first: int, end: int) -> tuple[fmpz_mat, fmpz]:
        if end - first == 1:
            leading, row = rule(first)
            below = [[leading * (column == place) for column in range(order)] for place in range(order - 1)]
            return fmpz_mat([row, *below]), fmpz(leading)
        middle = (first + end) // 2
        (early, early_denom), (late, late_denom) = product(first, middle), product(middle, end)
        return late * early, early_denom * late_denom

    matrix, denom = product(order, last + 1)
    numer = (matrix * fmpz_mat([[term] for term in reversed(initial)]))[0, 0]
    quotient, rest = divmod(numer, denom)
    print((quotient if rest == 0 else fmpq(numer, denom).p) % PRIME)


main()
