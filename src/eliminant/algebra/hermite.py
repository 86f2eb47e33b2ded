"""Hermite's quadratic form (f, g) -> trace(fg) on the invariant piece of a quotient ring.

Its kernel is the nilradical, its rank the number of distinct orbits of solutions, and its signature the number of
real orbits (Basu, Pollack and Roy, Algorithms in Real Algebraic Geometry, section 4.6).
"""

from functools import cache
from typing import Any

from eliminant.algebra.quotient import Quotient
from eliminant.algebra.terms import Monomial, times


def hermite_matrix(quotient: Quotient) -> list[list[Any]]:
    basis = quotient.pieces[0]

    @cache
    def coordinates(monomial: Monomial) -> dict[int, Any]:
        return quotient.field.entries(quotient.normal_form(monomial))

    one = coordinates(basis[0])[0]
    zero = one - one
    traces = [sum((coordinates(times(a, b)).get(i, zero) for i, b in enumerate(basis)), zero) for a in basis]

    @cache
    def trace(monomial: Monomial) -> Any:
        return sum((value * traces[i] for i, value in coordinates(monomial).items()), zero)

    return [[trace(times(a, b)) for b in basis] for a in basis]


def largest_minor(matrix: list[list[Any]]) -> Any:
    """A non-zero minor of the largest size, by Gaussian elimination over rational functions.

    While it does not vanish, the rank of a symmetric matrix cannot drop, so its signature cannot change.
    """
    rows = [dict(enumerate(row)) for row in matrix]
    minor = None
    while choices := [
        (len(value.numerator) + len(value.denominator), i, j)
        for i, row in enumerate(rows)
        for j, value in row.items()
        if value
    ]:
        _, i, j = min(choices)
        pivot_row = rows.pop(i)
        pivot = pivot_row.pop(j)
        minor = pivot if minor is None else minor * pivot
        for row in rows:
            if scale := row.pop(j) / pivot:
                row.update({k: row[k] - scale * value for k, value in pivot_row.items() if value})
    return minor
