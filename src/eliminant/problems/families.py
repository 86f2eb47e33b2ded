"""The classical benchmark families, generated as plain text."""

import re
from collections.abc import Callable

from eliminant.errors import InputError

_SIZES = range(2, 41)


def _cyclic(n: int) -> list[str]:
    """Cyclic n-roots (Björck): the sums of products of k cyclically consecutive unknowns vanish."""
    sums = [" + ".join("*".join(f"x{(i + j) % n + 1}" for j in range(k)) for i in range(n)) for k in range(1, n)]
    return [*sums, "*".join(f"x{i + 1}" for i in range(n)) + " = 1"]


def _katsura(n: int) -> list[str]:
    """Katsura's spin-glass equations in x0 ... xn, with 2^n solutions."""
    span = range(-n, n + 1)
    sums = [" + ".join(f"x{abs(i)}*x{abs(k - i)}" for i in span if abs(k - i) <= n) + f" = x{k}" for k in range(n)]
    return [" + ".join(f"x{abs(i)}" for i in span) + " = 1", *sums]


def _eco(n: int) -> list[str]:
    """Morgan's economics problem, with 2^(n-2) solutions."""
    sums = [" + ".join([f"x{k}", *(f"x{i}*x{i + k}" for i in range(1, n - k))]) for k in range(1, n)]
    return [
        *(f"({text})*x{n} = {k}" for k, text in enumerate(sums, 1)),
        " + ".join(f"x{i}" for i in range(1, n)) + " = -1",
    ]


def _noon(n: int) -> list[str]:
    """Noonburg's neural network, with 3^n - 2n solutions."""
    unknowns = [f"x{i + 1}" for i in range(n)]
    return [f"{x}*({' + '.join(f'{y}^2' for y in unknowns if y != x)}) - 1.1*{x} + 1" for x in unknowns]


FAMILIES: dict[str, Callable[[int], list[str]]] = {"cyclic": _cyclic, "katsura": _katsura, "eco": _eco, "noon": _noon}


def family_member(name: str) -> str | None:
    """The text of a problem such as "cyclic-6", or None if the name is not of that kind."""
    match = re.fullmatch(r"([a-z]+)-([0-9]{1,6})", name)
    if not match or match[1] not in FAMILIES:
        return None
    size = int(match[2])
    if size not in _SIZES:
        raise InputError(f"the size in '{name}' must be from {_SIZES[0]} to {_SIZES[-1]}")
    unknowns = (f"x{i}" for i in range(0 if match[1] == "katsura" else 1, size + 1))
    return "\n".join([f"variables: {', '.join(unknowns)}", *FAMILIES[match[1]](size)])
