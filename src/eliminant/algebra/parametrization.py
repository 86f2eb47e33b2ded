"""Rational univariate representations of the solutions, one for each pattern of zero coordinates.

After Rouillier (AAECC 9, 1999), applied to the invariants of the sign symmetries: a root t of a stratum's polynomial
stands for a whole orbit, which divides the degree by the order of the group.

A stratum is stored as terms keyed by (slot, power of t). Slot 0 holds the squarefree polynomial f. Slot i + 1 holds
the N for which N(t)/f'(t) is x_i times its partners (see `invariant_partners`). A missing slot is a zero coordinate.
"""

import random
from collections.abc import Callable
from itertools import count
from typing import Any

from eliminant.algebra.fields import ScalarField, Vector
from eliminant.algebra.hermite import hermite_matrix
from eliminant.algebra.quotient import Quotient
from eliminant.algebra.symmetry import invariant_partners
from eliminant.algebra.terms import Monomial, Terms, times, unit

Expresser = Callable[[list[Monomial]], list[Any]]


def parametrize(quotient: Quotient, first_form: int = 0) -> tuple[int, dict[str, Terms]]:
    """The number of the first form that separates the orbits, and the strata that it gives."""
    field, size = quotient.field, quotient.size
    assert isinstance(field, ScalarField)
    form, minimal, express = _separate(quotient, field, first_form)
    squares = express([unit(size, i, 2 if quotient.grading[i] else 1) for i in range(size)])
    parts = split_by_support(minimal, squares)
    invariants = {
        support: {
            variable: tuple(partners.count(i) + (i == variable) for i in range(size))
            for variable, partners in invariant_partners(quotient.grading, support).items()
        }
        for support in parts
    }
    needed = sorted({monomial for monomials in invariants.values() for monomial in monomials.values()})
    values = dict(zip(needed, express(needed)))
    strata = {}
    for support, part in parts.items():
        slope = part.derivative()
        numerators = {variable: values[m] % part * slope % part for variable, m in invariants[support].items()}
        strata[f"{form} {support} {part.degree()}"] = stratum(field, part, numerators)
    return form, strata


def stratum(field: ScalarField, polynomial: Any, numerators: dict[int, Any]) -> Terms:
    slots = {0: polynomial} | {variable + 1: numerator for variable, numerator in numerators.items()}
    terms = {(slot, power): value for slot, part in slots.items() for power, value in field.entries(part).items()}
    return field.join(terms, lambda key: (-key[0], key[1]))


def split_by_support(polynomial: Any, coordinates: list[Any]) -> dict[tuple[int, ...], Any]:
    """Split a squarefree polynomial by which of the coordinates are not zero at its roots."""
    parts: dict[tuple[int, ...], Any] = {(): polynomial}
    for variable, coordinate in enumerate(coordinates):
        finer = {}
        for support, part in parts.items():
            vanishing = part.gcd(coordinate)
            finer[support], finer[(*support, variable)] = vanishing, part // vanishing
        parts = {support: part for support, part in finer.items() if part.degree() > 0}
    return parts


def _form(basis: list[Monomial], number: int) -> dict[Monomial, int]:
    """The forms grow from the smallest invariant monomial, because a simple form gives small coefficients."""
    if number == 0:
        return dict.fromkeys(basis[1:2], 1)
    chance = random.Random(number)
    return {monomial: chance.choice((-1, 1)) * chance.randint(1, 2**number) for monomial in basis[1 : 2**number + 1]}


def _separate(quotient: Quotient, field: ScalarField, first_form: int) -> tuple[int, Any, Expresser]:
    """A separating form t, its minimal polynomial, and a function that writes invariants as polynomials in t."""
    basis = quotient.pieces[0]
    size = orbits = len(basis)
    radical = None

    def in_powers(powers: list[Vector], targets: list[Vector]) -> tuple[int, list[Any]]:
        columns = field.stacked([*powers, *targets], size).transpose()
        reduced, rank = (columns if radical is None else radical * columns).rref()
        # The pivots among the powers come first, and the diagonal is zero after them.
        rank = next((i for i in range(min(rank, len(powers))) if not reduced[i, i]), min(rank, len(powers)))
        wanted = range(len(powers), len(powers) + len(targets)) if targets else [rank]
        return rank, [field.polynomial([reduced[i, column] for i in range(rank)]) for column in wanted]

    for number in count(first_form):
        form, zero = _form(basis, number), field.polynomial([])
        images = [sum((quotient.normal_form(times(m, b)) * c for m, c in form.items()), zero) for b in basis]
        multiplication = field.stacked(images, size)
        rows = [field.stacked([quotient.normal_form(basis[0])], size)]
        for _ in range(orbits):
            rows.append(rows[-1] * multiplication)
        powers = [field.polynomial(row.entries()) for row in rows]
        while True:
            degree, (tail,) = in_powers(powers, [])
            minimal = field.polynomial([1]).left_shift(degree) - tail
            if radical is not None or minimal.gcd(minimal.derivative()).degree() == 0:
                break
            # A repeated root shows nilpotents. Multiplying by Hermite's matrix removes exactly those.
            radical = field.matrix(hermite_matrix(quotient))
            orbits = radical.rank()
        if degree == orbits:
            break
    return number, minimal, lambda wanted: in_powers(powers[:orbits], [quotient.normal_form(m) for m in wanted])[1]
