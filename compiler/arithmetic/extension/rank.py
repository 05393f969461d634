"""Writes the product in GF(2^b) with few products of bits, by evaluation and interpolation.

An element is a polynomial over GF(4), or over F_2 if b is odd. A product of two is known from its residues
modulo a few small polynomials, the *places*, and each residue is a much smaller product. So

    a · b = Σ_t weights[t] · (forms[t] · a) · (forms[t] · b),

with 15 terms at b = 6, 33 at b = 10 and 42 at b = 12. A pair of symbols, as an element of GF(2^2b), is a
polynomial over GF(16): 99 terms at b = 12. The method is Winograd's, from "Some bilinear forms whose
multiplicative complexity depends on the field of constants" (1977).
"""

import functools
import itertools

import numpy as np

from ...algebra import gf2
from ...algebra.extension_field import ExtensionField, smallest_factor
from ...algebra.quadratic_field import QuadraticField
from .linear import matrix_of

_GF4 = ExtensionField.of(0b111)
_GF16 = ExtensionField.of(0b10011)
_KARATSUBA = np.array([[1, 0], [0, 1], [1, 1]], np.uint8)


@functools.cache
def decomposition(field: ExtensionField | QuadraticField) -> tuple[np.ndarray, np.ndarray]:
    """The forms and the weights, each as a row of b bits."""
    forms, powers = _forms(field), 1 << np.arange(field.width)
    squares = (forms[:, :, None] & forms[:, None]).reshape(len(forms), -1)
    products = matrix_of(field.multiply(powers[:, None], powers).ravel(), field.width)
    weights = gf2.solve(squares.T, products.T)
    used = weights.any(axis=1)
    return forms[used], weights[used]


def _forms(field: ExtensionField | QuadraticField) -> np.ndarray:
    if isinstance(field, QuadraticField):
        choices = [_forms_over_subfield(field), *([] if field.width % 4 else [_forms_over_gf16(field)])]
        return min(choices, key=len)
    if field.width == 2:
        return _KARATSUBA
    return _forms_over_bits(field.width) if field.width % 2 else _forms_over_gf4(field)


def _forms_over_subfield(field: QuadraticField) -> np.ndarray:
    return np.kron(_KARATSUBA, decomposition(field.subfield)[0])


def _forms_over_gf16(field: QuadraticField) -> np.ndarray:
    """Places of degree 1 are enough up to 32 bits."""
    count = field.width // 4
    digits = gf2.solve(_basis_over_gf16(field), np.eye(field.width, dtype=np.uint8))
    coefficients = (1 << np.arange(4)) @ digits.reshape(count, 4, -1)
    residues = _GF16.matmul(_GF16.powers(range(2 * count - 1), count), coefficients)
    return np.vstack([gf2.multiply(decomposition(_GF16)[0], matrix_of(residue, 4)) for residue in residues])


def _basis_over_gf16(field: QuadraticField) -> np.ndarray:
    """Its columns are the powers of a generator, each times the four elements of GF(16)'s own basis."""
    outside, exponent = range(field.subfield.order, 2**field.width), (2**field.width - 1) // 15
    in_gf16 = (field.power(element, exponent) for element in outside)
    root = next(element for element in in_gf16 if field.power(element, 4) == element ^ 1)
    small = [field.power(root, power) for power in range(4)]
    powers = ([[field.power(element, power)] for power in range(field.width // 4)] for element in outside)
    bases = (matrix_of(field.multiply(large, small).ravel(), field.width) for large in powers)
    return next(basis for basis in bases if len(gf2.row_reduce(basis)[1]) == field.width)


def _forms_over_gf4(field: ExtensionField) -> np.ndarray:
    """Five places of degree 1, and the six of degree 2, are enough up to b = 18."""
    count, elements = field.width // 2, np.arange(field.order)
    root = int(np.flatnonzero(field.multiply_add(elements, elements, elements) == 1)[0])
    basis = field.multiply(field.powers([2], count)[0][:, None], [1, root]).ravel()
    digits = gf2.solve(matrix_of(basis, field.width), np.eye(field.width, dtype=np.uint8))
    coefficients = digits[::2] + 2 * digits[1::2]  # for each power, in each of the field's own bits
    linear = [*_GF4.powers(range(4), count), np.eye(count, dtype=np.uint8)[-1]][: 2 * count - 1]
    irreducible = [pair for pair in itertools.product(range(4), repeat=2) if _has_no_root(*pair)]
    quadratic = [_quadratic_residues(pair, count) for pair in irreducible[: max(0, count - 3)]]
    residues = _GF4.matmul(np.vstack([linear, *quadratic]), coefficients)
    return np.vstack([gf2.multiply(_KARATSUBA, matrix_of(residue, 2)) for residue in residues])


def _has_no_root(constant: int, slope: int) -> bool:
    return bool(_GF4.multiply_add(np.arange(4), np.arange(4) ^ slope, constant).all())


def _quadratic_residues(place: tuple[int, ...], count: int) -> np.ndarray:
    """The three forms of Karatsuba on a residue modulo x² + place[1] x + place[0], for each power of x."""
    residues = [np.array([1, 0])]
    for _ in range(count - 1):
        low, high = residues[-1]
        residues.append(_GF4.multiply_add(high, place, [0, low]))
    return _GF4.matmul(_KARATSUBA, np.transpose(residues))


def _forms_over_bits(width: int) -> np.ndarray:
    """The cheapest places whose degrees sum to 2b - 1. Those at 0, 1 and infinity may count twice."""
    identity, places = np.eye(width, dtype=np.uint8), np.arange(width)
    near = [identity[:2], np.array([places >= 0, places % 2], np.uint8), identity[:-3:-1]]
    options = [[(1, pair[:1]), (2, gf2.multiply(_KARATSUBA, pair))] for pair in near]
    for modulus in range(0b111, 2 << min(width - 1, 5)):
        if not smallest_factor(modulus):
            residue = ExtensionField.of(modulus)
            residues = matrix_of(residue.powers([2], width)[0], residue.width)
            options.append([(residue.width, gf2.multiply(decomposition(residue)[0], residues))])
    cheapest = {0: identity[:0]}  # by the sum of the degrees
    for choices in options:
        for (total, forms), (degree, added) in itertools.product(list(cheapest.items()), choices):
            reached = min(total + degree, 2 * width - 1)
            if reached not in cheapest or len(forms) + len(added) < len(cheapest[reached]):
                cheapest[reached] = np.vstack([forms, added])
    return cheapest[2 * width - 1]
