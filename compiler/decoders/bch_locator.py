"""The error locator of a binary BCH code, from the odd power sums alone.

Write the locator Π (1 + a x), over the points a in error, as E(x²) + x O(x²). As every error value is 1,
Newton's identities say that O / E is the series

    R(z) = (S_1 + S_3 z + S_5 z² + …) / (1 + S_2 z + S_4 z² + …),

whose S_2j = S_j² take only CNOTs. So E is the shortest recurrence of l terms of R, and not of 2l power sums:
a quarter of the work. The reduction is Berlekamp's ("Algebraic Coding Theory", 1968).
"""

import functools

import numpy as np

from ..algebra.extension_field import ExtensionField
from ..arithmetic import integers
from ..arithmetic.extension.linear import add_image, matrix_of
from ..arithmetic.extension.polynomials import add_product
from ..arithmetic.extension.products import multiply_accumulate
from ..arithmetic.extension.symbols import SymbolBuilder, Symbols
from ..ir.builder import Computation
from ..ir.circuit import Op
from ..ir.measured import fresh
from .extension.locator import locator

_LONGEST_BY_MINORS = 2


@functools.lru_cache(maxsize=2)
def binary_locator(field: ExtensionField, degree: int) -> Computation:
    """|S_1⟩|S_3⟩ … |S_(2l - 1)⟩ → the l + 1 coefficients of a multiple of the locator, lowest first.

    Cost: l (l - 1) / 2 products for R, the recurrence, and about l products for O. Measurements undo R and O.
    """
    builder, length = SymbolBuilder("binary locator", field), degree // 2
    sums = builder.symbols(degree)
    series = sums[:1] + builder.symbols(degree - 1)
    for index in range(1, degree):
        _next_term(builder, sums, series[: index + 1])
    # For an odd l, O has as many coefficients as E, so the recurrence starts one term later.
    terms = series[degree % 2 :]
    if length <= _LONGEST_BY_MINORS:
        even = _short_recurrence(builder, terms)
    else:
        even = builder.include(locator(field, length), builder.wires(*terms))[:: field.width][: length + 1]
    odd = builder.symbols(degree - length)
    part = builder.part("odd part")
    add_product(part, odd, even[: len(odd)], series[: len(odd)])
    builder.call(fresh(part.build(), builder.wires(*odd)))
    return builder.computation(builder.wires(*((even, odd)[at % 2][at // 2] for at in range(degree + 1))))


def _next_term(outer: SymbolBuilder, sums: Symbols, series: Symbols) -> None:
    """Sets the last of the series to R_k = S_(2k + 1) + Σ_j S_2j R_(k - j)."""
    builder, (*earlier, term) = outer.part("series term"), series
    (even_sum,) = builder.symbols(1)
    builder.add_multiples(term, sums[len(earlier)], [1])
    for index, factor in enumerate(reversed(earlier), 1):
        squarings = (index & -index).bit_length()
        source = sums[index >> squarings]
        _add_square(builder, even_sum, source, squarings)
        builder.apply(multiply_accumulate(builder.field), builder.wires(term, even_sum, factor))
        _add_square(builder, even_sum, source, squarings)
    outer.call(fresh(builder.build(), outer.wires(term)))


def _short_recurrence(builder: SymbolBuilder, terms: Symbols) -> Symbols:
    """For 0, 2 or 4 terms, by Cramer's rule. Where its minors are all 0, a shorter recurrence is added."""
    found = builder.symbols(len(terms) // 2 + 1)
    if not terms:
        builder.add(Op.X, found[0])
    elif len(terms) == 2:
        builder.add_multiples(found, terms, 1)
        _add_one_if_zero(builder, found[0], terms[0])
    else:
        minors = builder.part("minors")
        _add_square(minors, found[0], terms[1])
        _add_square(minors, found[2], terms[2])
        for target, first, second in ((0, 0, 2), (1, 0, 3), (1, 1, 2), (2, 1, 3)):
            factors = builder.wires(found[target], terms[first], terms[second])
            minors.apply(multiply_accumulate(builder.field), factors)
        builder.call(fresh(minors.build(), builder.wires(*found)))
        _add_shorter(builder, found, terms)
    return found


def _add_shorter(builder: SymbolBuilder, found: Symbols, terms: Symbols) -> None:
    """Where the first minor is 0, so are the others, and the first two terms give the recurrence."""
    singular, empty = builder.take(2)
    _add_one_if_zero(builder, singular, found[0])
    builder.add_if(singular, found[0], terms[0])
    builder.add_if(singular, found[1], terms[1])
    _add_one_if_zero(builder, empty, found[0])
    builder.add(Op.CX, empty, found[0])


def _add_one_if_zero(builder: SymbolBuilder, target: int, tested: int) -> None:
    with builder.holding(integers.is_zero(builder.field.width), builder.wires(tested)) as (zero,):
        builder.add(Op.CX, zero, target)


def _add_square(builder: SymbolBuilder, target: int, source: int, squarings: int = 1) -> None:
    """target += source^(2^squarings)."""
    images = 1 << np.arange(builder.field.width)
    for _ in range(squarings):
        images = builder.field.multiply(images, images)
    add_image(builder, builder.wires(target), builder.wires(source), matrix_of(images, builder.field.width))
