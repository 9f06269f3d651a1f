"""The partitions of n into parts of at most k, with functools.cache."""

import sys
from functools import cache


@cache
def p(n: int, k: int) -> int:
    if n == 0:
        return 1
    if n < 0 or k == 0:
        return 0
    return p(n, k - 1) + p(n - k, k)


sys.setrecursionlimit(10_000)
print(p(2000, 2000))
