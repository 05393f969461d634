"""The BCH, Reed–Muller and trapping decoders, on codes that are built here from their definitions."""

import itertools
import math

import galois
import numpy as np
import pytest

from mdqi_cirq import Problem
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.compiler.constructions.choice import construction_for
from mdqi_cirq.compiler.constructions.reuse import Reuse
from mdqi_cirq.compiler.extend import built_in_decoder
from mdqi_cirq.compiler.ir.builder import join
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.design.settle import make_program

MOST_LISTED = 5000


def bch_checks(modulus, radius, length=None, step=1, parity=None):
    """At the points x^(step · i). `parity` is where an extension's position goes."""
    width, powers = modulus.bit_length() - 1, [1]
    while len(powers) < 2**width - 1:
        powers.append(min(2 * powers[-1], 2 * powers[-1] ^ modulus))
    places = step * np.arange(length or len(powers) // step)
    sums = [np.array(powers)[places * power % len(powers)] for power in range(1, 2 * radius, 2)]
    checks = np.array([values >> bit & 1 for values in sums for bit in range(width)])
    if parity is None:
        return checks
    checks = np.insert(checks, 0 if parity == "first" else len(places), 0, axis=1)
    return np.vstack([checks, np.ones_like(checks[0])])


def reed_muller_checks(order, bits):
    points = np.array(list(itertools.product((0, 1), repeat=bits)))
    subsets = (one for size in range(bits - order) for one in itertools.combinations(range(bits), size))
    return np.array([points[:, list(subset)].prod(axis=1) for subset in subsets])


def in_random_basis(checks, seed=0):
    rng, mixed = np.random.default_rng(seed), checks.copy()
    for _ in range(5 * len(mixed)):
        source, target = rng.choice(len(mixed), 2, replace=False)
        mixed[target] ^= mixed[source]
    return mixed


def least_weight(checks):
    """By the syndromes of ever more columns."""
    columns = [int("".join(map(str, column)), 2) for column in checks.T]
    lightest, least = {0: 0}, math.inf
    for column in columns:
        least = min(least, lightest.get(column, math.inf) + 1)
        for key, weight in list(lightest.items()):
            lightest[key ^ column] = min(lightest.get(key ^ column, math.inf), weight + 1)
    return least


def errors_to_try(length, degree):
    """All if they are few, one in each row."""
    if math.comb(length, degree) > MOST_LISTED:
        places = np.random.default_rng(0).permuted(np.tile(np.arange(length), (4000, 1)), axis=1)
        return (places < np.resize([*range(degree), *[degree] * 3], 4000)[:, None]).astype(np.uint8)
    sets = [one for size in range(degree + 1) for one in itertools.combinations(range(length), size)]
    errors = np.zeros((len(sets), length), np.uint8)
    for error, chosen in zip(errors, sets, strict=True):
        error[list(chosen)] = 1
    return errors


def assert_decodes(checks, name, degree=None, *, textbook=False, trial=0, code=None):
    """Runs the gates and the classical decoder. Returns the degree, and the decoder's Toffolis."""
    problem = Problem(checks.T, 0, degree=degree, decoder=name, amplitudes="univariate", code=code)
    program, decoder = make_program(problem), built_in_decoder(name)
    errors = errors_to_try(program.code.length, program.degree)
    found = construction_for(program, Options(textbook=textbook)).decoding(decoder, trial)
    bits, kept = run_classical(join([found.compute, found.clear]), errors.T), list(found.syndrome.wires)
    assert np.array_equal(bits[kept], found.syndrome.checks @ errors.T & 1)
    assert not np.delete(bits, kept, axis=0).any()
    for error in errors[:: 1 + len(errors) // 12]:
        assert np.array_equal(decoder.decode(program.code, program.degree, checks @ error % 2), error)
    return program.degree, count(found.clear).toffoli


BCH_CODES = {
    "hamming": (bch_checks(0b1011, 1), 1),
    "with dependent sums": (bch_checks(0b10011, 3), 3),
    "reversed": (bch_checks(0b100101, 2)[:, ::-1], 2),
    "better than designed": (bch_checks(0b101111, 4), 5),
    "shortened": (bch_checks(0b1000011, 4, 32), 4),
    "not primitive": (bch_checks(0b1000011, 2, step=3), 2),
    "parity last": (bch_checks(0b100101, 3, parity="last"), 3),
    "shortened, parity first": (bch_checks(0b100101, 2, 20, parity="first"), 2),
    "even words only": (np.vstack([bch_checks(0b10011, 2), np.ones((1, 15), int)]), 2),
    "radius 7": (bch_checks(0b100101, 7), 7),
    "radius 10": (bch_checks(0b1000011, 10), 10),
}


@pytest.mark.parametrize(
    ("name", "textbook"), [*((name, False) for name in BCH_CODES), ("parity last", True), ("hamming", True)]
)
def test_a_bch_code_is_recognised_in_any_basis_and_decoded_to_its_radius(name, textbook):
    checks, radius = BCH_CODES[name]
    assert assert_decodes(in_random_basis(checks), "bch", textbook=textbook)[0] == radius


@pytest.mark.parametrize("degree", [1, 2, 3, 6, 9])
def test_the_bch_decoder_serves_any_lower_degree(degree):
    assert_decodes(bch_checks(0b1000011, 10), "bch", degree)


@pytest.mark.parametrize(("order", "bits", "degree"), [(0, 3, 3), (1, 3, 1), (1, 4, 2), (1, 4, 3), (2, 5, 3)])
@pytest.mark.parametrize("textbook", [False, True])
def test_a_reed_muller_code_is_recognised_in_any_basis_and_decoded(order, bits, degree, textbook):
    assert_decodes(in_random_basis(reed_muller_checks(order, bits)), "reed-muller", degree, textbook=textbook)


@pytest.mark.parametrize(
    ("checks", "name", "radius", "most"),
    [
        (bch_checks(0b100101, 5), "bch", 5, 335),
        (bch_checks(0b100011101, 4), "bch", 4, 1710),
        (reed_muller_checks(2, 6), "reed-muller", 7, 242),
    ],
)
def test_the_documented_codes_keep_their_toffolis(checks, name, radius, most):
    degree, toffolis = assert_decodes(in_random_basis(checks), name)
    assert (degree, toffolis <= most) == (radius, True)


@pytest.mark.parametrize(
    ("checks", "name", "code"),
    [
        (reed_muller_checks(1, 4), "reed-muller", {"family": "reed-muller", "order": 1}),
        (bch_checks(0b10011, 2, parity="last"), "bch", {"family": "bch", "radius": 2, "modulus": 0b10011}),
    ],
)
def test_declared_points_may_come_in_any_order(checks, name, code):
    points = (1 << np.arange(4)) @ checks[name != "bch" :][:4]
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(16)
        assert Code(checks.T[order].astype(np.uint8)).structure is None
        assert_decodes(checks[:, order], name, code=code | {"points": points[order]})


def test_a_decoder_takes_the_syndrome_in_any_basis():
    inner = built_in_decoder("reed-muller")

    class Wrapped:
        name, reach, decode, circuit = "wrapped", inner.reach, inner.decode, inner.circuit

    program = make_program(Problem(reed_muller_checks(1, 4).T, 0, decoder=Wrapped()))
    construction = construction_for(program, Options())
    found = construction.decoding(program.decoders[0], 0)
    bits = run_classical(join([found.compute, found.clear]), errors_to_try(16, 3).T)
    assert not np.delete(bits, found.syndrome.wires, axis=0).any()


@pytest.mark.parametrize("name", [name for name, (checks, _) in BCH_CODES.items() if len(checks) <= 12])
def test_the_structure_never_overstates_the_distance(name):
    checks = BCH_CODES[name][0]
    code = Code(checks.T.astype(np.uint8))
    promised, true = code.structure.distance_at(code.rank), least_weight(checks)
    assert promised.value == true if promised.exact else promised.value <= true
    assert code.distance.value == true


def test_a_code_with_one_wrong_entry_has_no_structure():
    for checks in (bch_checks(0b100101, 2), reed_muller_checks(2, 5)):
        checks[3, 17] ^= 1
        assert Code(checks.T.astype(np.uint8)).structure is None


def test_the_classical_bch_decoder_agrees_with_galois():
    field = galois.GF(2**5, compile="python-calculate")
    theirs, rng = galois.BCH(31, 16, extension_field=field), np.random.default_rng(0)
    checks = np.array(theirs.H, np.uint8)
    code, ours, outcomes = Code(checks.T), built_in_decoder("bch"), set()
    assert (code.structure.radius, code.distance.value) == (theirs.t, theirs.d)
    for weight in np.resize(range(theirs.t + 3), 36):
        word = (rng.permutation(31) < weight).astype(np.uint8)
        nearest, corrected = theirs.decode(galois.GF2(word), output="codeword", errors=True)
        found = ours.decode(code, theirs.t, checks @ word % 2)
        assert found is None if corrected < 0 else np.array_equal(found, word ^ np.array(nearest))
        outcomes.add(corrected < 0)
    assert outcomes == {False, True}


@pytest.mark.parametrize("seed", range(16))
def test_trapping_decodes_random_short_codes_of_any_rate(seed):
    rng = np.random.default_rng(seed)
    rank = int(rng.integers(4, 15))
    distance = int(rng.integers(3, 3 + rank // 2))
    near, columns = {0: 0}, []  # the sums of fewer than d - 1 columns, none of which may be another column
    for column in rng.permutation(2**rank).tolist():
        if column not in near and len(columns) < rank + 1 + seed % 12:
            columns.append(column)
            for key, weight in list(near.items()):
                if weight < distance - 2:
                    near[key ^ column] = min(near.get(key ^ column, rank), weight + 1)
    checks = np.array(columns) >> np.arange(rank)[:, None] & 1
    degree, _ = assert_decodes(checks, "trapping", textbook=seed % 3 == 0, trial=seed % 2)
    assert degree == (least_weight(checks) - 1) // 2


@pytest.mark.parametrize("degree", [3, 4, 5])
def test_trapping_needs_no_order_of_the_positions(degree):
    checks = np.random.default_rng(0).permutation(bch_checks(0b100101, 5), axis=1)
    assert_decodes(checks, "trapping", degree)


@pytest.mark.parametrize(("name", "degree"), [("bch", 2), ("trapping", 2), ("trapping", 3)])
def test_a_decoder_clears_one_position_at_a_time_when_qubits_are_reused(name, degree):
    problem = Problem(bch_checks(0b10011, degree, parity="last").T, 0, decoder=name)
    program = make_program(problem)
    found = Reuse(program, Options(minimise="qubits")).decoding(program.decoders[0], 0).unfolded
    errors = errors_to_try(16, degree)
    bits = run_classical(found.clear, errors.T)
    assert np.array_equal(bits[list(found.syndrome.wires)], found.syndrome.checks @ errors.T & 1)
    assert not np.delete(bits, found.syndrome.wires, axis=0).any()


def test_trapping_says_which_limit_stops_it():
    code = Code(bch_checks(0b100101, 5).T.astype(np.uint8))
    reach = built_in_decoder("trapping", max_tests=30).reach(code)
    assert reach.radius == 3
    assert reach.limit == "degree 4 has 79 patterns to test, over its max_tests of 30"


@pytest.mark.parametrize("name", ["bch", "reed-muller", "trapping"])
def test_a_syndrome_of_too_heavy_an_error_decodes_to_none(name):
    checks = reed_muller_checks(1, 4) if name == "reed-muller" else bch_checks(0b10011, 3, parity="last")
    syndrome = checks[:, [0, 1, 2, 4]].sum(axis=1) % 2
    assert built_in_decoder(name).decode(Code(checks.T.astype(np.uint8)), 3, syndrome) is None
