"""Reversible arithmetic over GF(2^b), against products of polynomials over F_2 that are written out here."""

import numpy as np
import pytest

from mdqi_cirq.compiler.algebra.extension_field import ExtensionField, first_irreducible
from mdqi_cirq.compiler.algebra.quadratic_field import QuadraticField
from mdqi_cirq.compiler.arithmetic.extension import inverses, polynomials, products
from mdqi_cirq.compiler.arithmetic.extension.evaluation import Evaluation
from mdqi_cirq.compiler.arithmetic.extension.symbols import SymbolBuilder
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.compiler.ir.measured import measuring
from support_fields import times

MODULI = [*map(first_irreducible, range(2, 17)), 0b11111, 4179]
FIELD = ExtensionField.of(0b100101)


def symbols_on(field, bits, wires):
    return field.from_measured(bits[list(wires)].T[:, ::-1])[:, ::-1].T


def run(field, circuit, symbols):
    bits = run_classical(circuit, field.to_wires(symbols))
    assert not bits[len(symbols) * field.width :].any()
    return symbols_on(field, bits, range(len(symbols) * field.width))


def random_symbols(field, rows):
    return np.random.default_rng(rows).integers(field.order, size=(rows, 200))


@pytest.mark.parametrize("modulus", MODULI)
def test_a_product_is_added_and_is_erased_by_measurement(modulus):
    field = ExtensionField.of(modulus)
    total, first, second = symbols = random_symbols(field, 3)
    product = times(first, second, modulus)
    assert (
        run(field, products.multiply_accumulate(field), symbols) == [total ^ product, first, second]
    ).all()
    erase = products.multiply(field).inverse
    assert (run(field, erase, np.array([product, first, second])) == [0 * total, first, second]).all()
    assert count(erase).toffoli == 0
    with pytest.raises(ValueError, match="leaves a sign"):
        run(field, erase, np.array([product ^ 1, first, second]))


@pytest.mark.parametrize("modulus", MODULI)
def test_an_inverse_is_right_and_free_to_undo(modulus):
    field = ExtensionField.of(modulus)
    (values,) = symbols = random_symbols(field, 1)
    values[0] = 0
    builder = Builder("invert")
    given, copy = builder.take(field.width), builder.take(field.width)
    with builder.holding(inverses.inverse(field), given) as found:
        builder.add_each(Op.CX, found, copy)
    kept, found = run(field, builder.build(), np.vstack([symbols, 0 * symbols]))
    assert (kept == values).all() and not found[values == 0].any()
    assert (times(values, found, modulus) == (values != 0)).all()
    assert count(builder.build()).toffoli == count(inverses.inverse(field).circuit).toffoli


@pytest.mark.parametrize("width", [2, 3, 4, 7, 10, 12])
def test_pairs_are_multiplied_and_inverted_in_place(width):
    field = ExtensionField.of(first_irreducible(width))
    pairs, symbols = QuadraticField.over(field), random_symbols(field, 4)
    symbols[:, 0] = 0

    def product(u, v, s, t):
        """(u + v γ)(s + t γ), with γ² = γ + twist."""
        us, ut, vs, vt = (times(*factors, field.modulus) for factors in ((u, s), (u, t), (v, s), (v, t)))
        return np.array([us ^ times(vt, pairs.twist, field.modulus), ut ^ vs ^ vt])

    assert (
        run(field, products.multiply(pairs), np.vstack([0 * symbols[:2], symbols]))[:2] == product(*symbols)
    ).all()
    low, high = product(*symbols[:2], *run(field, inverses.invert(pairs), symbols[:2]))
    assert (low == symbols[:2].any(axis=0)).all() and not high.any()


@pytest.mark.parametrize(
    ("width", "toffolis"), [(2, 3), (3, 6), (4, 9), (6, 15), (7, 22), (10, 33), (12, 42)]
)
def test_products_have_the_known_ranks(width, toffolis):
    assert count(products.multiply(ExtensionField.of(first_irreducible(width)))).toffoli == toffolis


@pytest.mark.parametrize(("short", "long"), [(1, 3), (2, 1), (2, 25), (3, 7), (9, 10), (16, 20)])
def test_products_and_correlations_of_polynomials(short, long):
    size = short + long - 1
    symbols = random_symbols(FIELD, short + long + size)
    firsts, seconds, sums = np.split(symbols, [short, short + long])
    products, correlations = sums.copy(), firsts.copy()
    for i, j in np.ndindex(short, long):
        products[i + j] ^= times(firsts[i], seconds[j], FIELD.modulus)
        correlations[i] ^= times(seconds[j], sums[i + j], FIELD.modulus)
    for add, order, expected in (
        (polynomials.add_product, (2, 0, 1), [firsts, seconds, products]),
        (polynomials.add_correlation, (0, 1, 2), [correlations, seconds, sums]),
    ):
        builder = SymbolBuilder("test", FIELD)
        registers = list(map(builder.symbols, (short, long, size)))
        add(builder, *(registers[index] for index in order))
        assert (run(FIELD, builder.build(), symbols) == np.vstack(expected)).all()


@pytest.mark.parametrize(("length", "places"), [(2, 0), (2, 1), (5, 1), (11, 3), (16, 4), (21, 2), (32, 5)])
def test_a_polynomial_is_evaluated_on_a_coset_with_no_toffoli(length, places):
    evaluation, coefficients = Evaluation(FIELD, length, places), random_symbols(FIELD, length)
    first = 27 >> places << places
    values = run(FIELD, evaluation.coset(first), run(FIELD, evaluation.basis, coefficients))
    for offset in range(1 << places):
        expected = 0
        for coefficient in coefficients[::-1]:
            expected = times(expected, first + offset, FIELD.modulus) ^ coefficient
        assert (values[offset] == expected).all()
    assert count(evaluation.basis).toffoli == count(evaluation.coset(first)).toffoli == 0


def test_a_wire_that_steers_another_cannot_be_measured_away():
    with pytest.raises(ValueError, match="does more than add onto"):
        measuring(products.multiply_accumulate(FIELD), range(FIELD.width, 2 * FIELD.width))
