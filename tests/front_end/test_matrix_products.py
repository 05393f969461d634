"""Hamiltonians whose reference state is a matrix product state: cold, dependent, or not commuting."""

import dataclasses
import math

import cirq
import numpy as np
import pytest
import scipy.special

import mdqi_cirq
from mdqi_cirq import Hamiltonian
from mdqi_cirq.cli.summary import samples_summary
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from support import compiled, pauli_matrix, system_state, toric_code, trace_norm

SHAPES = {
    "minus the identity": ["XX", "YY", "ZZ"],
    "a field in any direction": ["XI", "YI", "ZI", "ZZ"],
    "a frustrated ring with a field": ["ZZII", "IZZI", "IIZZ", "ZIIZ", "IYII"],
    "components that a dependency ties": ["ZZII", "IZZI", "IIZZ", "ZIIZ", "IXII", "IIIY"],
    "overlapping dependencies": ["ZZII", "ZIZI", "ZIIZ", "IZZI", "IZIZ", "IIZZ", "XXXX", "YYYY"],
    "three that all anticommute": ["XII", "ZII", "YZI", "IZY"],
}


def placed(qubits, letters):
    return "".join(letters.get(qubit, "I") for qubit in range(qubits))


def ring(spins):
    return [placed(spins, {spin: "Z", (spin + 1) % spins: "Z"}) for spin in range(spins)]


def field_chain(spins, step):
    return ring(spins)[:-1] + [placed(spins, {spin: "X"}) for spin in range(1, spins, step)]


def lattice(size):
    spins = np.arange(size**2).reshape(size, size)
    edges = [*zip(spins[1:].flat, spins[:-1].flat), *zip(spins[:, 1:].flat, spins[:, :-1].flat)]  # noqa: B905
    return [placed(size**2, dict.fromkeys(edge, "Z")) for edge in edges]


def ring_energy(spins, coupling, beta):
    """Of spins, or of stabilisers, whose product is 1."""
    slope = math.tanh(beta * coupling)
    return -spins * coupling * (slope + slope ** (spins - 1)) / (1 + slope**spins)


def random_terms(rng):
    qubits, chances = rng.integers(2, 5), [[0.25] * 4, [0.55, 0.05, 0.05, 0.35], [0.6, 0.13, 0.13, 0.14]]
    drawn = rng.choice(list("IXYZ"), (rng.integers(3, 8), qubits), p=chances[rng.integers(3)])
    return sorted(set(map("".join, drawn)) - {"I" * qubits})


def assert_is_the_definition(terms, rng, *, is_gibbs, **options):
    weights = rng.choice([1, -1, 0.4, -2.3], len(terms))
    energies, vectors = np.linalg.eigh(pauli_matrix(terms, weights))
    if is_gibbs:
        state = {"beta": rng.choice([0.3, 1, -2, 8])}
        chances = scipy.special.softmax(-state["beta"] * energies)
    else:
        state = {"polynomial": rng.normal(size=rng.integers(3, 8))}
        squares = np.polynomial.polynomial.polyval(energies, state["polynomial"]) ** 2
        chances = squares / squares.sum()
    result = mdqi_cirq.compile(Hamiltonian(terms, weights, **state), effort=0, **options)
    wanted = vectors * chances @ vectors.conj().T
    assert trace_norm(system_state(result) - wanted) < 1e-4
    assert result.report["prediction"]["expectation"] == pytest.approx(chances @ energies, abs=1e-8)
    shares = [
        np.trace(wanted @ pauli_matrix(terms, weights * (abs(weights) == block["weight"]))).real
        for block in result.report["problem"]["blocks"]
    ]
    for method in ("qsim", "mps"):
        verdict = mdqi_cirq.validate(result, method=method)
        assert verdict.failures == () and verdict.block_energies == pytest.approx(shares, abs=1e-4)
    sampled = mdqi_cirq.validate(result, method="sampled")
    assert sampled.failures == () and not any(", as " in part for part in sampled.not_checked)


@pytest.mark.parametrize("is_gibbs", [True, False])
@pytest.mark.parametrize("name", SHAPES)
def test_each_kind_of_term_gives_the_density_matrix_of_the_definition(name, is_gibbs):
    rng = np.random.default_rng(len(name))
    assert_is_the_definition(SHAPES[name], rng, is_gibbs=is_gibbs, device="all-to-all")


@pytest.mark.parametrize("seed", range(5))
def test_random_terms_give_the_density_matrix_of_the_definition(seed):
    rng, device = np.random.default_rng(seed), {2: "sycamore"}.get(seed, "all-to-all")
    assert_is_the_definition(
        random_terms(rng), rng, is_gibbs=seed % 3, device=device, textbook=seed in (3, 4)
    )


@pytest.mark.parametrize("beta", [30, 1e6])
def test_a_frustrated_ring_is_exact_where_its_codewords_cancel(beta):
    result = mdqi_cirq.compile(Hamiltonian(ring(3), 1, beta=beta), "all-to-all", effort=0)
    assert trace_norm(system_state(result) - np.diag([0, 1, 1, 1, 1, 1, 1, 0]) / 6) < 1e-4


def test_dependencies_that_share_no_term_do_not_multiply_the_cost():
    triangles = ["III" * at + term + "III" * (5 - at) for term in ring(3) for at in range(6)]
    report = mdqi_cirq.estimate(Hamiltonian(triangles, -1, beta=1), "all-to-all", effort=0).report
    assert report["hamiltonian"]["bond_dimension"] == 2
    assert report["prediction"]["expectation"] == pytest.approx(6 * ring_energy(3, 1, 1))


def test_a_polynomial_of_high_degree_on_a_ring():
    powers = [(-0.3) ** power / math.factorial(power) for power in range(41)]
    found = mdqi_cirq.predict(Hamiltonian(ring(24), -1, polynomial=powers)).expectation
    assert found == pytest.approx(ring_energy(24, 1, 0.6))


def test_a_polynomial_that_vanishes_on_terms_that_do_not_commute_is_refused():
    with pytest.raises(mdqi_cirq.InputError, match=r"P\(H\) is 0"):
        mdqi_cirq.predict(Hamiltonian(["X", "Z"], [3, 4], polynomial=[-25, 0, 1]))


def test_the_cheaper_method_that_meets_delta_is_taken():
    hot, cold = (mdqi_cirq.predict(Hamiltonian(lattice(5), -1, beta=beta)).report for beta in (0.004, 1))
    assert hot["problem"]["degree"] == 1 and "bond_dimension" not in hot["hamiltonian"]
    assert cold["hamiltonian"]["gibbs"]["product"]
    own, decoded = (
        compiled("five_qubit_code", "all-to-all", effort=0, **keys) for keys in ({}, {"decoder": "lookup"})
    )
    assert own.report["resources"]["two_qubit_gates"] < decoded.report["resources"]["two_qubit_gates"]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (lattice(10), r"distance is 4.* overlap at one point.* `degree=1`"),
        (field_chain(8, 1), r"14 terms are linked by pairs that do not commute.* `degree=\d`"),
    ],
    ids=["lattice", "field on every spin"],
)
def test_a_refusal_names_its_cause_and_a_degree_within_reach(terms, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        mdqi_cirq.estimate(Hamiltonian(terms, -1, beta=1))


def test_the_cold_toric_code_is_validated_whole_and_its_shots_have_its_energy(tmp_path):
    compiled("toric18_cold", effort=0).save(tmp_path)
    samples = mdqi_cirq.sample(mdqi_cirq.load_result(tmp_path), 4000)
    verdict, energy = samples.report["validation"], samples.summary()["energy"]
    wanted = [ring_energy(9, coupling, 1) for coupling in (1, 0.6)]
    assert (verdict["method"], verdict["not_checked"]) == ("mps", []) and verdict["fidelity"] > 1 - 1e-10
    assert verdict["block_energies"] == pytest.approx(wanted)
    assert energy["settings"] == ["Z" * 18, "X" * 18]
    assert [block["value"] for block in energy["blocks"]] == pytest.approx(wanted, abs=0.1)
    assert energy["total"]["value"] == pytest.approx(sum(wanted), abs=0.15)
    assert "block 2's share" in samples_summary(samples.report)


@pytest.mark.parametrize("source", ["qsim", "mps", "sampler"])
def test_shots_of_terms_that_do_not_commute_have_their_energy(source):
    terms, weights = ["ZZI", "IZZ", "IYI", "XIX", "XXX"], [-1, -1, 0.7, 0.5, -0.4]
    padding = "I" * (9 if source == "mps" else 0)
    result = mdqi_cirq.compile(
        Hamiltonian([one + padding for one in terms], weights, beta=1), "all-to-all", effort=0
    )
    samples = mdqi_cirq.sample(result, 3000, sampler=cirq.Simulator(seed=0) if source == "sampler" else None)
    energy = samples.summary()["energy"]
    assert (
        samples.summary()["validated_by"] == ("mps" if padding else "qsim") and len(energy["settings"]) == 3
    )
    wanted = result.report["hamiltonian"]["block_energies"]
    assert [block["value"] for block in energy["blocks"]] == pytest.approx(wanted, abs=0.07)
    if source == "sampler":
        given = mdqi_cirq.sample(result, measured=cirq.Simulator(seed=0).run(result.circuit, repetitions=2))
        assert "3 measurement settings" in given.summary()["energy"]["total"]["note"]


def test_a_wide_circuit_fails_validation_without_any_one_gate_or_with_a_wrong_report():
    result = compiled("toric18_cold", effort=0)
    pairs = list(result.circuit.findall_operations(lambda operation: len(operation.qubits) == 2))
    for lost in pairs[:: len(pairs) // 2]:
        circuit = result.circuit.copy()
        circuit.batch_remove([lost])
        assert any(
            "fidelity" in text
            for text in mdqi_cirq.validate(dataclasses.replace(result, circuit=circuit)).failures
        )
    section = result.report["hamiltonian"]
    for key, message in (("pairing", "pairing"), ("block_energies", "shares")):
        wrong = result.report | {"hamiltonian": section | {key: section[key][:1] * len(section[key])}}
        assert message in mdqi_cirq.validate(dataclasses.replace(result, report=wrong)).failures[0]


def without_one_gate(stage):
    """The middle one of those on two wires, or of all if there are none."""
    gates = list(stage.gates())
    places = [place for place, gate in enumerate(gates) if len(gate[1]) > 1] or range(len(gates))
    builder = Builder(stage.name, stage.width)
    for place, (op, wires, angle) in enumerate(gates):
        if place != places[len(places) // 2]:
            builder.add(op, *wires, angle=angle)
    return builder.build()


@pytest.mark.parametrize(("decodes", "textbook"), [(False, False), (True, False), (True, True)])
def test_sampling_notices_a_lost_gate_in_any_stage(decodes, textbook):
    choices = {"degree": 1, "decoder": "majority"} if decodes else {}
    problem = Hamiltonian(toric_code(3), [-1] * 9 + [0.5] * 9, beta=0.5)
    result = mdqi_cirq.estimate(problem, "all-to-all", effort=0, textbook=textbook, **choices)
    verdict, state = mdqi_cirq.validate(result), result.compilation
    assert verdict.failures == () and len(verdict.not_checked) == (5 if choices else 1)
    for place, stage in enumerate(state.stages):
        if not len(stage.ops):
            continue
        stages = (*state.stages[:place], without_one_gate(stage), *state.stages[place + 1 :])
        broken = dataclasses.replace(result, compilation=dataclasses.replace(state, stages=stages))
        assert not mdqi_cirq.validate(broken), stage.name


def test_sampling_notices_a_sign_on_a_product_of_two_terms():
    result = mdqi_cirq.estimate("example:ising_ring6", "all-to-all", effort=0, decoder="lookup")
    stray, (first, *rest) = Builder("stray"), result.compilation.stages
    stray.add(Op.CZ, 0, 1)
    state = dataclasses.replace(result.compilation, stages=(first, stray.build(), *rest))
    assert "two terms" in mdqi_cirq.validate(dataclasses.replace(result, compilation=state)).failures[0]


def test_a_reference_state_with_a_large_bond_is_checked_on_paths():
    result = mdqi_cirq.estimate(Hamiltonian(lattice(5), -1, beta=0.5), "all-to-all", effort=0, degree="best")
    verdict, (first, *rest) = mdqi_cirq.validate(result), result.compilation.stages
    assert verdict.failures == () and "random paths" in verdict.not_checked[0]
    state = dataclasses.replace(result.compilation, stages=(without_one_gate(first), *rest))
    assert "paths" in mdqi_cirq.validate(dataclasses.replace(result, compilation=state)).failures[0]
