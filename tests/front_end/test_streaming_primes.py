"""The streamed construction over F_p, and the choice between it and the one in place."""

import dataclasses
import re

import kickmix
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.constructions.choice import streamed_construction
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.compiler.pipeline import Pass, default_passes
from mdqi_cirq.compiler.planning.plan import Plan
from support import random_sets
from support_faults import without_one_gate
from support_streaming import export

BM = "berlekamp-massey"


def opi(p, length, variables):
    """The point 0 is among its points, its sets have several sizes, and a weight is negative."""
    rng = np.random.default_rng([p, length])
    points = rng.permutation([0, *rng.permutation(range(1, p))[: length - 1]])
    targets = random_sets(rng, p, p)[:2] * length
    weights = np.resize([1, -2], length)
    return mdqi_cirq.Problem.opi(points, targets[:length], weights, p=p, variables=variables)


def streamed(problem, keeps=False, **choices):
    def plan(state):
        (decoder,) = state.program.decoders
        construction = streamed_construction(state.program, state.options, decoder, keeps=keeps)
        return dataclasses.replace(state, plan=Plan(construction, construction.decoding(decoder, 0)))

    passes = [Pass.of(plan), *default_passes()[1:]]
    return mdqi_cirq.compile(
        problem, "all-to-all", decoder=BM, passes=passes, stop_after="fourier", **choices
    )


@pytest.mark.parametrize(
    ("sizes", "choices", "unchecked"),
    [
        ((3, 3, 2), {}, []),
        ((7, 7, 4), {}, []),
        ((3, 3, 2), {"keeps": True}, []),
        ((11, 9, 5), {"amplitudes": "tilted", "keeps": True}, []),
        ((13, 13, 2), {}, []),
        ((37, 34, 21), {"keeps": True}, ["the Fourier transform of a symbol"]),
        pytest.param(
            (131, 120, 21),
            {"degree": 4, "keeps": True},
            ["the Fourier transform of a symbol"],
            marks=pytest.mark.large,
        ),
    ],
)
def test_paths_have_the_amplitudes_of_the_definition(sizes, choices, unchecked):
    verdict = mdqi_cirq.validate(streamed(opi(*sizes), **choices))
    assert verdict.failures == ()
    assert verdict.sampled_paths == 256
    parts = [part.partition(",")[0] for part in verdict.not_checked]
    assert parts == ["all other paths", *unchecked, "the predicted objective"]


def with_stage(result, index, stage):
    stages = list(result.compilation.stages)
    stages[index] = stage
    return dataclasses.replace(
        result, compilation=dataclasses.replace(result.compilation, stages=tuple(stages))
    )


@pytest.mark.parametrize("index", [0, 1, 3])
def test_removing_one_gate_from_a_stage_fails_validation(index):
    result, rng, verdicts = streamed(opi(7, 7, 4), keeps=True), np.random.default_rng(index), []
    while len(verdicts) < 4:
        if changed := without_one_gate(result.compilation.stages[index], rng):
            verdicts.append(mdqi_cirq.validate(with_stage(result, index, changed)).passed)
    assert not any(verdicts)


@pytest.mark.parametrize("index", [1, 2])
def test_other_points_fail_validation_past_the_tables_of_values(index):
    result, other = (streamed(opi(p, 8, 4)) for p in (131, 137))
    assert mdqi_cirq.validate(result)
    assert not mdqi_cirq.validate(with_stage(result, index, other.compilation.stages[index]))


@pytest.mark.parametrize(("index", "name"), [(1, "G"), (1, "window"), (3, "fourier")])
def test_a_stray_sign_in_a_gate_too_wide_for_paths_fails_validation(index, name):
    def damaged(circuit):
        if circuit.name != name:
            return circuit
        builder = Builder(name, circuit.width)
        builder.call(circuit)
        builder.add(Op.Z, 1)
        return builder.build()

    result = streamed(opi(131, 5, 2))
    stage = result.compilation.stages[index]
    calls = [dataclasses.replace(call, circuits=tuple(map(damaged, call.circuits))) for call in stage.calls]
    assert not mdqi_cirq.validate(with_stage(result, index, dataclasses.replace(stage, calls=tuple(calls))))


def t_count(result):
    counts = count(result.compilation.logical)
    return counts.t_count(counts.t_per_rotation(result.compilation.options.precision))


@pytest.mark.parametrize(
    ("sizes", "decoder", "streams"), [((5, 5, 2), "lookup", False), ((37, 37, 6), BM, True)]
)
def test_the_construction_with_the_lower_t_count_is_taken(sizes, decoder, streams):
    problem = opi(*sizes)
    held = mdqi_cirq.compile(problem, "all-to-all", decoder=decoder, stop_after="fourier")
    chosen = mdqi_cirq.estimate(problem, decoder=decoder, minimise="toffolis")
    assert t_count(chosen) <= min(t_count(held), t_count(streamed(problem, keeps=True)))
    assert bool(chosen.compilation.logical.bits) == streams


def test_an_export_that_needs_another_form_of_the_circuit_gets_it(tmp_path):
    """The estimate keeps positions, but OpenQASM cannot measure, and kickmix's decoder takes a whole mask."""
    problem = opi(29, 29, 4)
    assert mdqi_cirq.estimate(problem, decoder=BM).compilation.plan.decoding.kept
    assert export(tmp_path, problem, "--to", "qasm", "--decoder", BM, "--stage", "syndrome").exit_code == 0
    assert export(tmp_path, problem, "--to", "kickmix", "--decoder", BM, "--stage", "decoder").exit_code == 0
    conditions = set(re.findall(r"if (b\d+)", (tmp_path / "out").read_text()))
    assert conditions >= {f"b{bit}" for bit in range(29 * 6)}


def wires(symbols, width):
    return np.vstack([row >> np.arange(width)[:, None] & 1 for row in symbols]).astype(bool)


def test_googles_simulator_finds_the_sign_repaid_at_every_position(tmp_path):
    problem, rng, shots = opi(11, 11, 6), np.random.default_rng(0), 1024
    assert export(tmp_path, problem, "--to", "kickmix", "--stage", "decoder", "--degree", "3").exit_code == 0
    circuit = kickmix.Circuit.from_file(str(tmp_path / "out"))
    places = rng.permuted(np.tile(np.arange(11)[:, None], shots), axis=0)
    errors = np.where(places < np.arange(shots) % 4, rng.integers(1, 11, size=places.shape), 0)
    sums = wires(problem.rows.T.astype(int) @ errors % 11, 4)
    mask, marks = rng.random((44, shots)) < 0.5, rng.random((11, shots)) < 0.5
    simulator = kickmix.Simulator(batch_size=shots, seed=0)
    simulator.use_same_registers_as(circuit)
    for name, bits in {"syndrome": sums, "mask": mask, "marks": marks}.items():
        simulator.write_across_shots(name, np.ascontiguousarray(bits))
    simulator.do(circuit)
    owed = (mask & wires(errors, 4)).sum(axis=0) + (marks & (errors != 0)).sum(axis=0)
    assert [float(simulator.read_shot_phase(shot)) for shot in range(shots)] == (owed % 2).tolist()
    assert (simulator.read_across_shots("syndrome") == sums).all()
    assert simulator.read_across_shots(list(map(kickmix.q, range(circuit.num_qubits)))).sum() == sums.sum()
