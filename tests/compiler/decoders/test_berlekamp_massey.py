from collections import Counter

import galois
import numpy as np
import pytest

from mdqi_cirq.compiler.algebra.prime_field import field_of
from mdqi_cirq.compiler.arithmetic.prime import power_sums
from mdqi_cirq.compiler.arithmetic.prime.transform import root_of_unity, transform
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.constructions.choice import construction_for
from mdqi_cirq.compiler.decoders.berlekamp_massey import BerlekampMasseyDecoder
from mdqi_cirq.compiler.decoders.paired_locator import paired_locator
from mdqi_cirq.compiler.ir.builder import join
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.classical import run_classical, run_signed
from mdqi_cirq.compiler.ir.counts import count, cz_count
from mdqi_cirq.compiler.native.lower import lower
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.compiler.program import Program
from support import field_table

DECODER = BerlekampMasseyDecoder()


def reed_solomon(p, points, sums):
    return Code(np.array([[pow(int(a), j, p) for j in range(sums)] for a in points], np.uint16), field_of(p))


def some_points(p, length):
    return 1 + np.random.default_rng(p + length).permutation(p - 1)[:length]


def construction(code, degree, textbook=False):
    return construction_for(Program(code, None, (), degree, None, (DECODER,)), Options(textbook=textbook))


def decoding(code, degree, textbook=False):
    return construction(code, degree, textbook).decoding(DECODER, 0)


def wires(symbols, p):
    places = np.arange((p - 1).bit_length())[:, None]
    return np.vstack([row >> places & 1 for row in symbols.astype(int)]).astype(np.uint8)


def assert_clears(code, found, errors):
    """The power sums are left where the syndrome says, and every other wire at 0."""
    bits, kept = (
        run_classical(join([found.compute, found.clear]), wires(errors, code.p)),
        found.syndrome.wires,
    )
    assert np.array_equal(bits[list(kept)], wires(code.rows.T.astype(int) @ errors % code.p, code.p))
    assert not np.delete(bits, kept, axis=0).any()


def hard_errors(code, degree):
    """Of every weight. Many have zero discrepancies: their first sums vanish, or are a lighter error's."""
    p, points, rng, errors = code.p, code.rows[:, 1].astype(int), np.random.default_rng(0), []
    for weight in np.resize(np.arange(degree + 1), 192).tolist():
        error, support = np.zeros(code.length, int), rng.permutation(code.length)[:weight]
        error[support] = rng.integers(1, p, weight)
        # On any s points, these values make the first s - 1 power sums vanish.
        hidden = support[: rng.choice([0, weight, rng.integers(weight + 1)])].tolist()
        for one in hidden:
            gaps = [int(points[one] - points[other]) for other in hidden if other != one]
            error[one] = pow(int(np.prod(np.array(gaps, object))), -1, p)
        errors.append(error)
    return np.transpose(errors)


@pytest.mark.parametrize(("p", "size"), [(5, 4), (7, 6), (13, 12), (23, 11), (521, 20), (521, 1)])
def test_the_transform_is_the_discrete_fourier_transform(p, size):
    values, spectrum = np.random.default_rng(p).integers(p, size=(size, 50)), transform(p, size)
    matrix = np.array([[pow(root_of_unity(p, size), i * j, p) for i in range(size)] for j in range(size)])
    assert len(np.unique(matrix, axis=0)) == size
    wanted = np.zeros_like(values)
    wanted[spectrum.slots] = spectrum.scales[:, None] * (matrix @ values) % p
    bits, expected = run_classical(spectrum.circuit, wires(values, p)), wires(wanted, p)
    assert np.array_equal(bits[: len(expected)], expected)
    assert not bits[len(expected) :].any()


@pytest.mark.parametrize("textbook", [False, True])
@pytest.mark.parametrize(
    ("p", "length", "sums"), [(5, 4, 2), (5, 4, 3), (7, 6, 4), (7, 5, 4), (11, 10, 5), (11, 7, 6), (13, 9, 4)]
)
def test_every_error_is_cleared(p, length, sums, textbook):
    code = reed_solomon(p, some_points(p, length), sums)
    assert DECODER.reach(code).radius == sums // 2
    for degree in range(1, sums // 2 + 1):
        assert_clears(code, decoding(code, degree, textbook), code.errors(degree))


@pytest.mark.parametrize(
    ("p", "length", "sums", "degree", "size"),
    [
        (17, 16, 15, 7, 1),
        (37, 36, 20, 10, 2),
        (61, 60, 43, 21, 4),  # a coset that the sums fill in part
        (61, 55, 41, 12, 4),  # and missing points
        pytest.param(97, 96, 66, 33, 6, marks=pytest.mark.large),
        (47, 46, 22, 11, 2),
        (1021, 40, 32, 16, 1),
        (65521, 25, 18, 9, 1),
    ],
)
def test_errors_with_zero_discrepancies_are_cleared_on_any_points(p, length, sums, degree, size):
    code = reed_solomon(p, some_points(p, length), sums)
    assert power_sums.find_cosets(code).size == size
    errors = hard_errors(code, degree)
    assert (code.rows.T[: degree - 1].astype(int) @ errors % p == 0).all(axis=0)[errors.any(axis=0)].any()
    assert_clears(code, decoding(code, degree), errors)


@pytest.mark.parametrize("textbook", [False, True])
@pytest.mark.parametrize(
    ("p", "length", "sums"), [(3, 3, 2), (5, 5, 2), (5, 5, 4), (7, 7, 4), (7, 7, 6), (11, 6, 5), (11, 8, 6)]
)
def test_every_error_is_cleared_with_the_point_zero(p, length, sums, textbook):
    points = np.random.default_rng(p).permutation([0, *some_points(p, length - 1)])
    code = reed_solomon(p, points, sums)
    assert DECODER.reach(code).radius == sums // 2
    for degree in range(1, sums // 2 + 1):
        assert_clears(code, decoding(code, degree, textbook), code.errors(degree))
    for error in code.errors(sums // 2).T[::37]:
        assert np.array_equal(DECODER.decode(code, sums // 2, error @ code.rows.astype(int) % p), error)


@pytest.mark.parametrize(
    ("p", "length", "sums"),
    [(31, 31, 15), (61, 61, 43), (61, 55, 41), pytest.param(97, 97, 66, marks=pytest.mark.large)],
)
def test_zero_discrepancies_are_cleared_with_the_point_zero(p, length, sums):
    code = reed_solomon(p, np.insert(some_points(p, length - 1), 7, 0), sums)
    errors = hard_errors(code, sums // 2)
    assert errors[7].any()
    assert_clears(code, decoding(code, sums // 2), errors)


def test_one_error_too_many_is_not_cleared():
    code = reed_solomon(11, range(1, 11), 4)
    with pytest.raises((AssertionError, ValueError)):
        assert_clears(code, decoding(code, 2), code.errors(3)[:, -64:])


def test_the_hierarchy_counts_the_gates_that_flattening_gives():
    form = construction(reed_solomon(7, range(1, 7), 4), 2)
    found = form.decoding(DECODER, 0)
    circuit = join([found.compute, found.clear, *form.fourier(found)])
    gates, counts = list(circuit.gates()), count(circuit)
    ops = Counter(op for op, _, _ in gates)
    assert (counts.gates, counts.toffoli) == (len(gates), ops[Op.AND] + ops[Op.CCX])
    assert counts.rotations == sum(abs(np.sin(2 * angle)) > 1e-9 for _, _, angle in gates)
    assert counts.qubits == 1 + max(max(wires) for _, wires, _ in gates)
    assert cz_count(circuit) == lower(circuit, found.solution).two_qubit_gates


@pytest.mark.parametrize(("p", "sums"), [(7, 4), (13, 7), (31, 12)])
def test_the_classical_decoder_agrees_with_galois(p, sums):
    """Also on errors past the radius, where both must give the same other error, or both give up."""
    gf, rng = galois.GF(p, compile="python-calculate"), np.random.default_rng(p)
    outside = galois.ReedSolomon(p - 1, p - 1 - sums, field=gf, c=0)
    code, outcomes = reed_solomon(p, (outside.alpha ** np.arange(p - 1)[::-1]).tolist(), sums), Counter()
    for weight in np.resize(np.arange(sums // 2 + 3), 40):
        error = rng.permutation(np.where(np.arange(p - 1) < weight, rng.integers(1, p, p - 1), 0))
        word, fixed = outside.decode(gf(error), output="codeword", errors=True)
        ours = DECODER.decode(code, sums // 2, error @ code.rows % p)
        theirs = (error - np.array(word, int)) % p
        if fixed < 0 or (np.array(word, int) @ code.rows % p).any():
            assert ours is None
        else:
            assert np.array_equal(ours, theirs)
        outcomes[ours is None] += 1
    assert min(outcomes[True], outcomes[False]) > 0


@pytest.mark.parametrize("code", [Code(np.eye(3, dtype=np.uint8), field_of(5)), reed_solomon(2, [0, 1], 2)])
def test_it_does_not_claim_other_codes(code):
    assert DECODER.reach(code).radius == 0


@pytest.mark.parametrize(
    ("p", "length", "sums", "zero"),
    [(3, 3, 2, True), (11, 10, 5, False), (37, 37, 35, True), (61, 55, 41, True), (127, 60, 33, False)],
)
def test_the_sign_is_repaid_and_every_qubit_restored(p, length, sums, zero):
    points = some_points(p, length - zero)
    code = reed_solomon(p, np.insert(points, 1, 0) if zero else points, sums)
    errors = hard_errors(code, sums // 2)
    owed = np.vstack([wires(errors, p), errors != 0])
    results = np.random.default_rng(0).integers(2, size=owed.shape, dtype=np.uint8)
    inputs = np.vstack([results, wires(code.rows.T.astype(int) @ errors % p, p)])
    outputs, negative = run_signed(DECODER.sign_circuit(code, sums // 2), inputs)
    assert (outputs[: len(inputs)] == inputs).all() and not outputs[len(inputs) :].any()
    assert (negative == (results & owed).sum(axis=0) % 2).all()


@pytest.mark.parametrize(("p", "degree"), [(3, 5), (5, 3)])
def test_the_paired_locator_finds_the_recurrence_of_every_sequence(p, degree):
    """Over so small a field most discrepancies are 0, so every order of exchanges and delays occurs."""
    sums, k = field_table(p, 2 * degree), (p - 1).bit_length()
    wanted, lengths = shortest_recurrences(sums, p)
    sums, wanted, lengths = (column[lengths <= degree] for column in (sums, wanted, lengths))
    found = paired_locator(p, degree)
    bits = run_classical(found.circuit, wires(sums.T, p))
    assert not bits[found.kept :].any()
    symbols = (1 << np.arange(k)) @ bits[list(found.outputs[: (degree + 1) * k])].reshape(degree + 1, k, -1)
    for length in range(degree + 1):
        ours = symbols[length::-1, lengths == length]
        assert ours[0].all() and not symbols[length + 1 :, lengths == length].any()
        assert np.array_equal(ours, wanted[lengths == length, : length + 1].T * ours[0] % p)


def shortest_recurrences(sums, p):
    """Massey's own steps, for the sequence in each row."""
    count, size = sums.shape
    current, earlier = np.zeros((2, count, size + 2), int)
    current[:, 0] = earlier[:, 0] = 1
    lengths, divisors = np.zeros(count, int), np.ones(count, int)
    for index in range(size):
        earlier = np.roll(earlier, 1, axis=1)
        discrepancies = (current[:, : index + 1] * sums[:, index::-1]).sum(axis=1) % p
        updated = (current - (discrepancies * divisors ** (p - 2))[:, None] * earlier) % p
        grows = (discrepancies > 0) & (2 * lengths <= index)
        earlier[grows], divisors[grows] = current[grows], discrepancies[grows]
        current, lengths = updated, np.where(grows, index + 1 - lengths, lengths)
    return current, lengths
