import itertools

import numpy as np
import pytest

from mdqi_cirq.compiler.arithmetic import integers
from mdqi_cirq.compiler.arithmetic.lookup import lookup
from mdqi_cirq.compiler.arithmetic.prime import centred, modular, multiples, squares
from mdqi_cirq.compiler.arithmetic.prime.combinations import add_combination, multiply_constant
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.ir.counts import count

SMALL = [3, 5, 7, 11, 13, 17, 31, 37]
PRIMES = [*SMALL, 127, 257, 521, 1021, 5003, 65521]


def width(p):
    return (p - 1).bit_length()


def inputs(p, registers):
    """Every input where those are few, else the extreme ones and a sample."""
    if p**registers < 60_000:
        return np.array(list(itertools.product(range(p), repeat=registers))).T
    rng = np.random.default_rng(p)
    extremes = rng.choice([0, 1, p // 2, p - 2, p - 1, p - 1], (registers, 500))
    return np.hstack([np.full((registers, 1), p - 1), extremes, rng.integers(p, size=(registers, 1500))])


def run(circuit, widths, values):
    """The registers afterwards. Every ancilla must be back at 0."""
    table = np.vstack(
        [value >> np.arange(size)[:, None] & 1 for size, value in zip(widths, values, strict=True)]
    )
    *registers, ancillas = np.split(run_classical(circuit, table.astype(np.uint8)), np.cumsum(widths))
    assert not ancillas.any()
    return np.array([(1 << np.arange(len(register))) @ register for register in registers])


def value_of(computation, widths, values):
    given, size = sum(widths), len(computation.outputs)
    builder = Builder("copy", given + size)
    with builder.holding(computation, range(given)) as result:
        builder.add_each(Op.CX, result, range(given, given + size))
    *after, value = run(builder.build(), [*widths, size], [*values, 0 * values[0]])
    assert np.array_equal(after, values)
    assert count(builder.build()).toffoli == count(computation.circuit).toffoli  # undoing it is free
    return value


@pytest.mark.parametrize("p", PRIMES)
def test_add(p):
    (t, a), k = inputs(p, 2), width(p)
    assert np.array_equal(run(modular.add(p), [k, k], [t, a]), [(t + a) % p, a])
    assert count(modular.add(p)).toffoli == (4 * k - 3 if p > 3 else 3)


@pytest.mark.parametrize("pairs", [1, 3])
@pytest.mark.parametrize("p", PRIMES)
def test_multiply_accumulate(p, pairs):
    (t, *factors), k, circuit = inputs(p, 1 + 2 * pairs), width(p), modular.multiply_accumulate(p, pairs)
    wanted = (t + sum(factors[index] * factors[-1 - index] for index in range(pairs))) % p
    assert np.array_equal(run(circuit, [k] * (1 + 2 * pairs), [t, *factors]), [wanted, *factors])
    assert count(circuit).toffoli <= pairs * (k * k + 2 * k) + 20 * k


@pytest.mark.parametrize("p", [3, 11, 23, 41, 53, 73, 521, 1021, 5003])  # every size of top digit
def test_two_shared_multipliers(p):
    (t, a, b, q, r), k, zero = inputs(p, 5), width(p), centred.centre(p)
    builder, table = Builder("shared", 5 * k), multiples.table(p)
    with (
        builder.holding(table, range(3 * k, 4 * k)) as first,
        builder.holding(table, range(4 * k, 5 * k)) as second,
    ):
        builder.apply(multiples.add_multiples(p, 2), range(2 * k), first, range(2 * k, 3 * k), second)
    wanted = (t + 2 * (q - zero) * (a - zero) + 2 * (r - zero) * (b - zero)) % p
    assert np.array_equal(run(builder.build(), [k] * 5, [t, a, b, q, r]), [wanted, a, b, q, r])
    assert count(multiples.add_multiples(p, 2)).toffoli <= 5 * k * k // 3 + 8 * k


@pytest.mark.parametrize("p", [7, 37, 521])
def test_the_reciprocal_of_a_centred_series(p):
    held, k, zero = inputs(p, 2), width(p), centred.centre(p)
    a, b = (held - zero) % p
    c, d = (np.array(np.divmod(value_of(centred.reciprocal(p, 3), [k, k], held), 2**k))[::-1] - zero) % p
    assert np.array_equal(a * c % p, 3 * (a > 0)) and not ((a * d + b * c) % p).any()


@pytest.mark.parametrize(("p", "room"), [(7, 0), (521, 300)])
def test_two_inner_products_from_squares(p, room):
    values, k = inputs(p, 13), width(p)
    builder = Builder("inner products", 13 * k)
    squares.add_inner_products(builder, p, range(2 * k), range(2 * k, 7 * k), range(7 * k, 13 * k), room)
    for target, term in itertools.product(range(2), range(7, 12)):
        registers = (range(index * k, index * k + k) for index in (target, target + term))
        builder.apply(squares.add_remainder(p), *registers)
    a, s = values[2:7] - centred.centre(p), values[7:] - squares.sequence_offset(p)
    wanted = [(values[shift] + (a[::-1] * s[shift : shift + 5]).sum(axis=0)) % p for shift in range(2)]
    assert np.array_equal(run(builder.build(), [k] * 13, values), [*wanted, *values[2:]])
    assert builder.width <= 13 * k + max(room, 5 * k * k)


@pytest.mark.parametrize("p", PRIMES[:-1])
def test_inverse(p):
    a, k = np.arange(p), width(p)
    assert np.array_equal(value_of(modular.inverse(p), [k], [a]) * a % p, a > 0)
    assert count(modular.inverse(p).circuit).toffoli <= (2 * p * (k + 2)) ** 0.5 * 1.1


@pytest.mark.parametrize("p", PRIMES)
def test_multiply_by_a_constant(p):
    (a,) = inputs(p, 1)
    for factor in range(1, p) if p in SMALL else (1, 2, p // 3, p - 1):
        assert np.array_equal(run(multiply_constant(p, factor), [width(p)], [a]), [a * factor % p])


@pytest.mark.parametrize("terms", [1, 2, 19])
@pytest.mark.parametrize("p", PRIMES)
def test_a_linear_combination(p, terms):
    values, k = inputs(p, 1 + terms), width(p)
    constants = np.random.default_rng(terms).integers(-p, p, terms)
    builder = Builder("combination", k * (1 + terms))
    add_combination(builder, p, 0, k * np.arange(1, 1 + terms), constants)
    wanted = [(values[0] + constants @ values[1:]) % p, *values[1:]]
    assert np.array_equal(run(builder.build(), [k] * (1 + terms), values), wanted)


@pytest.mark.parametrize("size", [1, 2, 3, 8, 11, 100, 1000])
@pytest.mark.parametrize("bits", [1, 7])
def test_table_lookup(size, bits):
    table = np.random.default_rng(size).integers(2**bits, size=size)
    assert np.array_equal(value_of(lookup(table, bits), [width(size)], [np.arange(size)]), table)


@pytest.mark.parametrize("k", [1, 2, 3, 5])
def test_comparisons_and_counting(k):
    a, b, t = inputs(2**k, 3)
    t = t % 2
    assert np.array_equal(run(integers.compare(k), [k, k, 1], [a, b, t]), [a, b, t ^ (a < b)])
    assert count(integers.compare(k)).toffoli == k
    assert np.array_equal(run(integers.increment(k), [1, k], [t, a]), [t, (a + t) % 2**k])
    assert np.array_equal(run(integers.swap_if(k), [1, k, k], [t, a, b]), [t, *np.where(t, [b, a], [a, b])])
    assert np.array_equal(value_of(integers.is_zero(k), [k], [a]), a == 0)
    for limit in range(1, 2**k):
        assert np.array_equal(value_of(integers.is_below(k, limit), [k], [a]), a < limit)
