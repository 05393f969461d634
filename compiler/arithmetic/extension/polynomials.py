"""Products of polynomials over GF(2^b), by evaluation and interpolation.

Constant multiples take no Toffolis. So factors of s and n coefficients need only s + n - 1 products of
symbols, one at each point, and not s n. A polynomial is a list of symbols, with the lowest power first.
"""

import functools
from collections.abc import Iterator

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...ir.circuit import Circuit
from .products import multiply_accumulate
from .symbols import SymbolBuilder, Symbols

# A long factor is cut into pieces. Each piece adds s - 1 products, and a product's CNOTs grow with its piece.
_LONGEST_PIECE = 20


def add_product(builder: SymbolBuilder, target: Symbols, short: Symbols, long: Symbols, low: int = 0) -> None:
    """target[k] += the coefficient of x^(low + k) in short · long."""
    for piece in _pieces(builder.field, len(short), len(long)):
        powers = range(max(piece.start, low), min(piece.stop + len(short) - 1, low + len(target)))
        own = range(powers.start - piece.start, powers.stop - piece.start)
        symbols = *target[powers.start - low : powers.stop - low], *short, *long[piece.start : piece.stop]
        builder.apply(_product(builder.field, len(short), len(piece), own), builder.wires(*symbols))


def add_correlation(builder: SymbolBuilder, target: Symbols, taps: Symbols, series: Symbols) -> None:
    """target[i] += Σ_j taps[j] · series[i + j], where the series is 0 past its end.

    It is the transpose of a product, and costs the same.
    """
    for piece in _pieces(builder.field, len(target), min(len(taps), len(series))):
        window = series[piece.start : piece.stop + len(target) - 1]
        circuit = _correlation(builder.field, len(target), len(piece), len(window))
        builder.apply(circuit, builder.wires(*target, *taps[piece.start : piece.stop], *window))


def interleaved(even: Symbols, odd: Symbols) -> list[int]:
    """The polynomial even(x²) + x odd(x²). `even` has as many coefficients as `odd`, or one more."""
    return [(even, odd)[power % 2][power // 2] for power in range(len(even) + len(odd))]


def _pieces(field: ExtensionField, short: int, long: int) -> Iterator[range]:
    count = -(-long // min(max(_LONGEST_PIECE, 2 * short), field.order + 1 - short))
    return (range(index * long // count, (index + 1) * long // count) for index in range(count))


@functools.lru_cache(maxsize=256)
def _product(field: ExtensionField, short: int, long: int, powers: range) -> Circuit:
    first, second, result = _terms(field, short, long)
    return _sum_of_products("polynomial product", field, result[:, powers], first, second)


@functools.lru_cache(maxsize=256)
def _correlation(field: ExtensionField, outputs: int, taps: int, known: int) -> Circuit:
    first, second, result = _terms(field, outputs, taps)
    return _sum_of_products("correlation", field, first, second, result[:, :known])


def _terms(field: ExtensionField, short: int, long: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each point: the forms that evaluate the two factors there, and its Lagrange polynomial."""
    count = short + long - 1
    identity = np.eye(count, dtype=np.int64)
    if short == 1:
        return np.ones((count, 1), np.int64), identity, identity
    powers = field.powers(range(count), count)
    return powers[:, :short], powers[:, :long], field.solve(powers, identity).T


def _sum_of_products(
    name: str, field: ExtensionField, weights: np.ndarray, lefts: np.ndarray, rights: np.ndarray
) -> Circuit:
    """|t⟩|a⟩|b⟩ → |t + Σ_k weights[k] (lefts[k] · a) (rights[k] · b)⟩|a⟩|b⟩.

    Two ancilla symbols hold each term's factors. Its product goes onto one symbol of t, the pivot, and
    multiples of the pivot that are added to the others before and after carry it there.
    """
    builder = SymbolBuilder(name, field)
    targets, firsts, seconds = (builder.symbols(table.shape[1]) for table in (weights, lefts, rights))
    left, right = builder.symbols(2)
    pivot, held = 0, [np.zeros(table.shape[1], np.int64) for table in (weights, lefts, rights)]

    def change_to(new_pivot: int, wanted: list[np.ndarray]) -> None:
        if new_pivot != pivot:
            builder.add_multiples(targets, targets[pivot], held[0])
            held[0] = np.zeros_like(held[0])
        sums = [*targets, *[left] * len(firsts), *[right] * len(seconds)]
        sources = [*[targets[new_pivot]] * len(targets), *firsts, *seconds]
        builder.add_multiples(sums, sources, np.concatenate(held) ^ np.concatenate(wanted))
        held[:] = wanted

    for weight, first, second in zip(weights, lefts, rights, strict=True):
        if weight.any() and second.any():
            new_pivot = pivot if weight[pivot] else int(np.flatnonzero(weight)[0])
            ratios = np.where(np.arange(len(weight)) == new_pivot, 0, field.divide(weight, weight[new_pivot]))
            change_to(new_pivot, [ratios, field.multiply(first, weight[new_pivot]), second])
            pivot = new_pivot
            builder.apply(multiply_accumulate(field), builder.wires(targets[pivot], left, right))
    change_to(pivot, list(map(np.zeros_like, held)))
    return builder.build()
