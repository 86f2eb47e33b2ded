"""From residues modulo many primes to a primitive integer vector.

Chinese remaindering, then simultaneous rational reconstruction by lattice reduction (Bright and Storjohann,
ISSAC 2011). Sharing the denominator needs about half the primes of reconstructing each entry alone. A prime with
wrong residues only multiplies the short vector, so it divides out (Böhm, Decker, Fieker and Pfister, Math. Comp. 84).
"""

from flint import fmpz, fmpz_mat

from eliminant.algebra.terms import Monomial, Terms

# An entry this many bits below the modulus counts as small. A fresh prime has the last word.
_MARGIN = 5


class Residues:
    """A vector known modulo a growing product of primes, scaled so that one fixed entry is 1."""

    def __init__(self) -> None:
        self.modulus = fmpz(1)
        self.values: dict[Monomial, fmpz] = {}

    def include(self, image: Terms, prime: int) -> None:
        inverse, values = pow(int(self.modulus % prime), -1, prime), self.values
        for key in [*values, *(key for key in image if key not in values)]:
            known = values.get(key, 0)
            values[key] = known + self.modulus * ((image.get(key, 0) - int(known % prime)) * inverse % prime)
        self.modulus *= prime

    def lifted(self) -> Terms | None:
        """The short integer multiple, if there is one yet."""
        modulus, half = self.modulus, self.modulus // 2
        limit = modulus >> _MARGIN
        values = [(value + half) % modulus - half for value in self.values.values()]
        lead, chosen = values.index(1), list[int]()
        scaled = values
        # Wide lattices save the most when the modulus is short, and cost the least then.
        width = 12 if modulus.bit_length() < 1000 else 7
        for _ in range(3):
            others = [i for i, value in enumerate(scaled) if i != lead and i not in chosen]
            # The largest entries are those with a denominator that has not been found yet.
            wanting = [i for i in others if abs(scaled[i]) > limit] if chosen else others
            count = min(len(wanting), 2 if chosen else width)
            chosen += [wanting[i * len(wanting) // count] for i in range(count)]
            denominator = _shared_denominator([values[i] for i in chosen], modulus)
            scaled = [(value * denominator + half) % modulus - half for value in values]
            if any(abs(scaled[i]) > limit for i in [lead, *chosen]):
                return None
            if all(abs(value) <= limit for value in scaled):
                content = fmpz(0)
                for value in scaled:
                    content = content.gcd(value)
                return {key: int(value // content) for key, value in zip(self.values, scaled) if value}
            if sum(abs(value) > limit for value in scaled) > 0.9 * len(others) > 20:
                return None
        return None


def _shared_denominator(values: list[fmpz], modulus: fmpz) -> fmpz:
    size = len(values) + 1
    rows = [[1, *values]] + [[modulus if j == i else 0 for j in range(size)] for i in range(1, size)]
    return fmpz_mat(rows).lll()[0, 0] or fmpz(1)
