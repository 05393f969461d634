"""Whole streamed circuits on `cirq.Simulator`, with the table decoder that makes them narrow enough."""

import dataclasses

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.algebra.extension_field import first_irreducible
from mdqi_cirq.compiler.pipeline import Pass, default_passes
from mdqi_cirq.compiler.planning.toffolis import streamed_plan
from support import eigenvector_field_state, field_signs, measured, random_sets
from support_fields import signs_of
from support_streaming import export


def whole_field(order, variables):
    """The point 0 is among its points, its sets have several sizes, and a weight is negative."""
    rng, weights = np.random.default_rng(order), np.resize([1, -2], order)
    field = {"p": order} if order % 2 else {"p": 2, "modulus": first_irreducible(order.bit_length() - 1)}
    points, targets = rng.permutation(order), random_sets(rng, order, order)
    return mdqi_cirq.Problem.opi(points, targets, weights, variables=variables, **field)


def streamed(problem, **choices):
    def plan(state):
        return dataclasses.replace(state, plan=streamed_plan(state.program, state.options))

    passes = [Pass.of(plan), *default_passes()[1:]]
    return mdqi_cirq.compile(problem, "all-to-all", passes=passes, stop_after="fourier", **choices)


def assert_runs_end_in_the_definition(circuit, result, runs):
    """Only the last measurement, of the solution, is left out."""
    problem, body, z = result.problem, circuit[:-1], measured(circuit[-1:], "z")
    wanted = eigenvector_field_state(problem, field_signs if problem.p > 2 else signs_of)[0]
    order, masks = [*z, *sorted(body.all_qubits() - set(z))], set()
    for seed in range(runs):
        run = cirq.Simulator(seed=seed, dtype=np.complex128).simulate(body, qubit_order=order)
        state = run.final_state_vector.reshape(2 ** len(z), -1)[:, 0]
        outcomes = np.flatnonzero(abs(state) > 1e-9)
        assignments = result.assignments(outcomes[:, None] >> np.arange(len(z))[::-1] & 1)
        indices = np.ravel_multi_index(assignments.T, [problem.field.order] * problem.variables)
        assert abs(wanted[indices] @ state[outcomes]) == pytest.approx(1, abs=1e-9)
        masks.add(tuple(bits[0] for key, bits in run.measurements.items() if key.startswith("mask")))
    assert len(masks) > 1


def test_the_exported_circuit_over_gf8_is_streamed_and_ends_in_the_definition(tmp_path):
    problem, flags = mdqi_cirq.load("example:opi8"), ("--minimise", "toffolis", "--amplitudes", "optimal")
    assert export(tmp_path, problem, "--to", "cirq", *flags).exit_code == 0
    result = mdqi_cirq.estimate(problem, minimise="toffolis", amplitudes="optimal")
    assert result.report["decoder"] == "lookup" and result.compilation.logical.bits
    assert_runs_end_in_the_definition(cirq.read_json(tmp_path / "out"), result, 2)


@pytest.mark.parametrize("order", [3, 4])
def test_every_run_over_the_smallest_fields_ends_in_the_definition(order):
    result = streamed(whole_field(order, 2), amplitudes="optimal")
    assert_runs_end_in_the_definition(result.logical_circuit(), result, 4)


@pytest.mark.parametrize(("order", "variables"), [(8, 4), (7, 5)])
def test_the_table_repays_the_signs_of_two_errors(order, variables):
    verdict = mdqi_cirq.validate(streamed(whole_field(order, variables), decoder="lookup"))
    assert verdict.failures == () and verdict.sampled_paths == 256


@pytest.mark.parametrize(("variables", "cheapest"), [(2, "lookup"), (4, "berlekamp-massey")])
def test_the_cheaper_decoder_streams(variables, cheapest):
    problem = whole_field(8, variables)
    toffolis = {
        name: streamed(problem, decoder=name).report["logical"]["toffoli"]
        for name in ("lookup", "berlekamp-massey")
    }
    assert streamed(problem).report["decoder"] == cheapest == min(toffolis, key=toffolis.get)
