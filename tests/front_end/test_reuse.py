"""The construction that reuses qubits: its state, its width, when it is chosen, and its validation."""

import dataclasses
import functools

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.extend import built_in_decoder
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.instructions import instructions
from support import distance_from_eigenvector, graph_problem, random_field_problem, random_problem, seeds
from support_faults import without_one_gate

NARROWEST = {"minimise": "qubits", "effort": 0}


def stages(result):
    return [stage["name"] for stage in result.report["logical"]["stages"]]


def own_decoder(**members):
    inner = built_in_decoder("lookup")
    own = {member: staticmethod(getattr(inner, member)) for member in ("reach", "decode", "circuit")}
    return type("Mine", (), {"name": "mine", **own, **members})()


@pytest.mark.parametrize("seed", seeds(4, 30))
def test_a_random_program_gets_the_papers_state(seed):
    problem = random_problem(np.random.default_rng(seed), 10, amplitudes="optimal")
    result = mdqi_cirq.compile(problem, "all-to-all", **NARROWEST)
    assert distance_from_eigenvector(result) < 1e-6
    assert mdqi_cirq.validate(result, method="sampled").failures == ()


CASES = {
    "one error": lambda: ("example:cube", {}),
    "one error, dense rows": lambda: ("example:hamming8", {"amplitudes": "tilted"}),
    "one error by majority": lambda: ("example:cube", {"decoder": "majority"}),
    "three counts": lambda: ("example:heawood", {}),
    "one tilted count": lambda: ("example:petersen", {"amplitudes": "tilted", "decoder": "lookup"}),
    "binary counters": lambda: (graph_problem(theta_graph(7, 4), 3), {"decoder": "majority"}),
    "a user's": lambda: ("example:cube", {"decoder": own_decoder()}),
    "a user's, on columns": lambda: ("example:cube", {"decoder": own_decoder(syndrome_form="columns")}),
    "F_3": lambda: ("example:ternary_golay11", {}),
    "GF(8)": lambda: ("example:opi8", {}),
}


def theta_graph(paths, length):
    """Paths of one length between two vertices."""
    graph = networkx.Graph()
    for path in range(paths):
        networkx.add_path(graph, ["start", *((path, step) for step in range(1, length)), "end"])
    return graph


@functools.cache
def narrowest(case):
    problem, choices = CASES[case]()
    return mdqi_cirq.compile(problem, "all-to-all", **NARROWEST, **choices)


@pytest.mark.parametrize("case", CASES)
def test_each_kind_of_circuit_is_right_and_narrow(case):
    result = narrowest(case)
    assert stages(result) == ["stream", "fourier"]
    method = "sparse" if result.report["resources"]["qubits"] > 18 else "qsim"
    assert mdqi_cirq.validate(result, method=method).failures == ()
    assert mdqi_cirq.validate(result, method="sampled").failures == ()
    if result.problem.accepts.shape[1] == 2:
        problem = result.report["problem"]
        assert result.report["resources"]["qubits"] <= problem["rank"] + 2 * problem["degree"] + 2


@pytest.mark.parametrize("seed", seeds(1, 6))
def test_a_random_program_over_a_prime_field_is_right(seed):
    problem = random_field_problem(np.random.default_rng(seed), 3, 6)
    assert mdqi_cirq.validate(mdqi_cirq.compile(problem, "all-to-all", **NARROWEST)).failures == ()


@pytest.mark.parametrize(("field", "points"), [({"p": 7}, 7), ({"p": 2, "modulus": 0b1011}, 8)])
def test_berlekamp_massey_clears_one_point_at_a_time_even_with_the_point_zero(field, points):
    problem = mdqi_cirq.Problem.opi(np.arange(points)[::-1], [[0, 1, 2]] * points, variables=2, **field)
    result = mdqi_cirq.compile(problem, decoder="berlekamp-massey", stop_after="fourier", **NARROWEST)
    assert stages(result) == ["stream", "fourier"] and mdqi_cirq.validate(result).failures == ()


def test_a_program_that_fits_only_by_reuse_compiles_by_default():
    device = mdqi_cirq.grid(3, 3)
    result = mdqi_cirq.compile(networkx.complete_graph(8), device, effort=0)
    assert result.report["resources"]["qubits"] == 8 and mdqi_cirq.validate(result)
    assert (
        mdqi_cirq.estimate(networkx.complete_graph(8), device, effort=0).report["options"]["minimise"]
        == "gates"
    )
    with pytest.raises(mdqi_cirq.InputError, match="needs at least 28 qubits"):
        mdqi_cirq.compile(networkx.complete_graph(8), device, textbook=True)


def test_an_edge_of_a_complete_graph_takes_four_gates_and_a_vertex_two():
    result = mdqi_cirq.compile(networkx.complete_graph(9), "all-to-all", effort=0)
    assert result.report["resources"]["two_qubit_gates"] <= 4 * 36 + 2 * 9


def test_the_stream_stands_for_the_stages_whose_work_it_does():
    result = narrowest("one error")
    assert result.logical_circuit("decoder") == result.logical_circuit("stream")


def verdict_with_stream(result, stream):
    state = dataclasses.replace(result.compilation, stages=(stream, *result.compilation.stages[1:]))
    return mdqi_cirq.validate(dataclasses.replace(result, compilation=state), method="sampled")


@pytest.mark.parametrize("case", ["one error", "three counts"])
def test_sampling_finds_a_missing_gate(case):
    result, rng = narrowest(case), np.random.default_rng(0)
    damaged = (without_one_gate(result.compilation.stages[0], rng) for _ in range(8))
    verdicts = [verdict_with_stream(result, stream) for stream in damaged if stream]
    assert sum(not verdict for verdict in verdicts) >= 6


def test_sampling_finds_a_wire_that_is_reused_too_soon():
    result = narrowest("three counts")
    stream = result.compilation.stages[0]
    top = stream.width - 1  # an ancilla of the decoder, which runs while the syndrome's wires are in use
    builder = Builder(stream.name)
    for one in instructions(stream):
        taken = min(set(result.compilation.registers["syndrome"]) - set(one.wires))
        one.on(taken if wire == top else wire for wire in one.wires).add_to(builder)
    assert "reused before it is free" in verdict_with_stream(result, builder.build()).failures[0]
