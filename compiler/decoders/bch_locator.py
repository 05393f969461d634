"""The error locator of a binary BCH code, from the odd power sums alone.

Write the locator Π (1 + a x), over the points a in error, as E(x²) + x O(x²). As every error value is 1,
Newton's identities say that O / E is the series

    R(z) = (S_1 + S_3 z + S_5 z² + …) / (1 + S_2 z + S_4 z² + …),

whose S_2j = S_j² take only CNOTs. So E is the shortest recurrence of l terms of R, and not of 2l power sums:
a quarter of the work. The reduction is Berlekamp's ("Algebraic Coding Theory", 1968).
"""

import functools
import itertools

from ..algebra.extension_field import ExtensionField
from ..arithmetic import integers
from ..arithmetic.extension.linear import add_image, frobenius
from ..arithmetic.extension.polynomials import add_product, interleaved
from ..arithmetic.extension.products import multiply_accumulate
from ..arithmetic.extension.symbols import SymbolBuilder, Symbols
from ..ir.builder import Computation
from ..ir.circuit import Op
from ..ir.measured import fresh
from .extension.locator import locator

_LONGEST_BY_MINORS = 4  # their number doubles with each step, and then Berlekamp–Massey is cheaper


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
    return builder.computation(builder.wires(*interleaved(even, odd)))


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
    """By Cramer's rule on the matrix with terms[i + j] in row i and column j.

    Where the recurrence is shorter than the terms allow, those minors are all 0, and smaller ones are added.
    """
    length = len(terms) // 2
    minors = _minors(builder, terms)

    def recurrence(size: int) -> list[int]:
        return [
            minors[(*range(size - power), *range(size - power + 1, size + 1))] for power in range(size + 1)
        ]

    if length > 1:
        found = recurrence(length)
    else:
        found = builder.symbols(length + 1)
        builder.add_multiples(found[: len(terms)], terms, 1)
    for size in reversed(range(length)):
        (singular,) = builder.take(1)
        _add_one_if_zero(builder, singular, found[0])
        if size:
            for target, source in zip(found, recurrence(size), strict=False):
                builder.add_if(singular, target, source)
        else:
            builder.add(Op.CX, singular, found[0])
    if not length:
        builder.add(Op.X, found[0])
    return found


def _minors(builder: SymbolBuilder, terms: Symbols) -> dict[tuple[int, ...], int]:
    """For each set of columns, the determinant on as many of the first rows, expanded along the last."""
    length = len(terms) // 2
    minors: dict[tuple[int, ...], int] = {(column,): term for column, term in enumerate(terms)}
    for size in range(2, length + 1):
        for columns in itertools.combinations(range(length + 1), size):
            (minors[columns],) = builder.symbols(1)
            part = builder.part("minor")
            for place, column in enumerate(columns):
                factors = terms[size - 1 + column], minors[columns[:place] + columns[place + 1 :]]
                if factors[0] == factors[1]:
                    _add_square(part, minors[columns], factors[0])
                else:
                    part.apply(multiply_accumulate(builder.field), builder.wires(minors[columns], *factors))
            builder.call(fresh(part.build(), builder.wires(minors[columns])))
    return minors


def _add_one_if_zero(builder: SymbolBuilder, target: int, tested: int) -> None:
    with builder.holding(integers.is_zero(builder.field.width), builder.wires(tested)) as (zero,):
        builder.add(Op.CX, zero, target)


def _add_square(builder: SymbolBuilder, target: int, source: int, squarings: int = 1) -> None:
    """target += source^(2^squarings)."""
    add_image(builder, builder.wires(target), builder.wires(source), frobenius(builder.field, squarings))
