"""The limits on a problem's numbers. This module loads nothing slow, so that `generate` is quick."""

import numpy as np

from ..compiler.algebra.extension_field import MOST_BITS, ExtensionField, first_irreducible, smallest_factor
from ..compiler.algebra.field import Field
from ..compiler.algebra.prime_field import LARGEST_PRIME, field_of, prime_factors
from ..compiler.errors import InputError

MOST_ENTRIES = 50_000_000  # of B, and of the table of accepted values, which are dense arrays
# Past that, B over F_2 is sparse. These also bound every input that is not a program file.
MOST_CONSTRAINTS = MOST_VARIABLES = 2_000_000
MOST_NON_ZEROS = 20_000_000
MOST_EXPANDED = 10_000_000  # parities of a model's terms, before equal ones are merged
WIDEST_RATIO = 1e10
CANCELLED = 1e-12  # a sum this small, beside the sizes of its parts, is rounding
WEIGHT_RANGE = (1e-100, 1e100)  # magnitudes whose squares still fit in a float


def check_prime(place: str, p: int) -> None:
    if isinstance(p, bool) or not isinstance(p, int | np.integer):
        raise InputError(place, f"{p!r} is not a whole number", "Give a prime, such as 2 or 11")
    if p > LARGEST_PRIME:
        raise InputError(place, f"{p:,} is too large", f"Give a prime of at most {LARGEST_PRIME:,}")
    if len(factors := prime_factors(max(int(p), 0))) != 1:
        cause = f"{p} is not a prime" + (f" ({factors[0]} × {p // factors[0]})" if factors else "")
        remedy = "Give a prime, such as 2 or 11"
        if set(factors) == {2} and len(factors) <= MOST_BITS:
            bits = len(factors)
            remedy += (
                f". A program over GF(2^{bits}) has p = 2 and a modulus such as {first_irreducible(bits)}"
            )
        raise InputError(place, cause, remedy)


def checked_field(p: int, modulus: int | None) -> Field:
    """F_p, or with a modulus GF(2^b)."""
    if modulus is None:
        check_prime("p", p)
        return field_of(int(p))
    if p != 2:
        raise InputError(
            "modulus", f"it is a polynomial over F_2, and p is {p!r}", "Set p to 2, or leave it out"
        )
    if (
        isinstance(modulus, bool)
        or not isinstance(modulus, int | np.integer)
        or not 4 <= modulus < 2 << MOST_BITS
    ):
        remedy = f"Give the bits of a polynomial of degree 2 to {MOST_BITS}, such as 19 for x⁴ + x + 1"
        raise InputError("modulus", f"found {modulus!r}", remedy)
    if factor := smallest_factor(int(modulus)):
        cause = f"{modulus} is not irreducible, as the polynomial {factor} divides it"
        raise InputError(
            "modulus", cause, f"Give one such as {first_irreducible(int(modulus).bit_length() - 1)}"
        )
    return ExtensionField.of(int(modulus))


def check_entries(place: str, constraints: int, count: int, what: str) -> None:
    if (entries := constraints * count) > MOST_ENTRIES:
        cause = f"{constraints:,} constraints times {count:,} {what} make {entries:,} entries"
        raise InputError(place, cause, f"Give at most {MOST_ENTRIES:,}")


def check_counts(place: str, *, constraints: int = 0, variables: int = 0, entries: int = 0) -> None:
    for count, most, what in (
        (constraints, MOST_CONSTRAINTS, "constraints"),
        (variables, MOST_VARIABLES, "variables"),
        (entries, MOST_NON_ZEROS, "non-zero entries"),
    ):
        if count > most:
            raise InputError(place, f"{count:,} {what} are too many", f"Give at most {most:,}")


def check_weight(place: str, weight: float) -> None:
    low, high = WEIGHT_RANGE
    if weight == 0:
        raise InputError(place, "the weight is 0", "Remove constraints that do not count")
    if not low <= abs(weight) <= high:
        raise InputError(place, f"{weight} cannot be a weight", f"Give a number of size {low:g} to {high:g}")


def check_ratio(place: str, weights: np.ndarray) -> None:
    if (largest := abs(weights).max()) > WIDEST_RATIO * (smallest := abs(weights).min()):
        cause = f"{largest:g} is over {WIDEST_RATIO:g} times {smallest:g}, so rounding would decide the state"
        raise InputError(place, cause, "Bring them closer, or remove the lightest constraints")
