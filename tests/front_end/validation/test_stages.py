"""Sampling the Dicke, values and Fourier stages: right circuits pass, and damaged ones fail."""

import dataclasses
import functools

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.algebra.extension_field import first_irreducible
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate
from mdqi_cirq.validation.stages import dicke, fourier, values
from support_faults import without_one_gate

PATHS = "the Dicke stage, but for 2,048 random paths"
BRANCHES = "the Fourier transform of a symbol, but for one branch of each of 32 random inputs"


def opi(p, width=None, **sizes):
    field = {"p": p, "modulus": first_irreducible(width)} if width else {"p": p}
    return from_document(generate.opi(**field, weights=(1, 3), **sizes), "opi")


def free_bits(count):
    """No decoder bounds its degree."""
    return mdqi_cirq.Problem(np.eye(count, dtype=int), np.arange(count) % 3 % 2, np.resize([1, -2], count))


CASES = {
    "one error": lambda: ("example:ring6", {"degree": 1}),
    "binary ladder": lambda: ("example:ring6", {}),
    "unary ladders": lambda: (free_bits(12), {"degree": 4}),
    "tilted ladder": lambda: (free_bits(12), {"degree": 4, "amplitudes": "tilted"}),
    "counters": lambda: (free_bits(130), {"degree": 16}),
    "tilted counter": lambda: (free_bits(130), {"degree": 16, "amplitudes": "tilted"}),
    "textbook": lambda: ("example:opi7", {"textbook": True}),
    "GF(8)": lambda: ("example:opi8", {}),
    "quadrics": lambda: (opi(2, 6, quadrics=True, constraints=5, variables=3), {}),
    "GF(256)": lambda: (opi(2, 8, constraints=4, variables=3), {}),
    "F_37": lambda: (opi(37, constraints=4, variables=3), {}),
    "F_131": lambda: (opi(131, constraints=4, variables=3, set_size=20), {}),
}


@functools.cache
def estimated(case):
    problem, choices = CASES[case]()
    return mdqi_cirq.estimate(problem, "all-to-all", effort=0, minimise="gates", **choices)


def verdict_with(result, stages):
    state = dataclasses.replace(result.compilation, stages=tuple(stages))
    return mdqi_cirq.validate(dataclasses.replace(result, compilation=state))


def replaced(result, name, change):
    return verdict_with(
        result, (change(one) if one.name == name else one for one in result.compilation.stages)
    )


def followed_by(stage, op, *wires, angle=0.0):
    builder = Builder(stage.name)
    builder.call(stage)
    builder.add(op, *wires, angle=angle)
    return builder.build()


@pytest.mark.parametrize("case", CASES)
def test_a_right_circuit_passes_and_lists_what_was_sampled(case):
    verdict = mdqi_cirq.validate(estimated(case))
    assert verdict.failures == ()
    assert verdict.not_checked[1:-2] == ((PATHS, BRANCHES) if case.startswith("F_") else (PATHS,))


@pytest.mark.parametrize(
    ("case", "name"),
    [
        *((case, "dicke") for case in ("one error", "binary ladder", "tilted ladder", "textbook")),
        ("textbook", "weights"),
        ("counters", "dicke"),
        pytest.param("tilted counter", "dicke", marks=pytest.mark.large),
        ("unary ladders", "phases"),
        *((case, "values") for case in ("textbook", "GF(8)", "quadrics", "GF(256)", "F_37", "F_131")),
        *((case, "fourier") for case in ("one error", "textbook", "GF(8)", "F_37")),
    ],
)
def test_removing_one_gate_from_a_stage_fails(case, name):
    result, rng = estimated(case), np.random.default_rng(0)
    stage = next(one for one in result.compilation.stages if one.name == name)
    changes = [changed for _ in range(3) if (changed := without_one_gate(stage, rng))]
    assert changes
    for changed in changes:
        verdict = replaced(result, name, lambda _, changed=changed: changed)
        assert len(verdict.failures) == 1 and verdict.failures[0].startswith("in the ")


@pytest.mark.parametrize(("op", "angle"), [(Op.Z, 0.0), (Op.RY, 1e-3)])
def test_a_wrong_sign_or_a_slight_turn_in_the_dicke_stage_fails(op, angle):
    verdict = replaced(estimated("counters"), "dicke", lambda stage: followed_by(stage, op, 7, angle=angle))
    assert verdict.failures[0].startswith("in the Dicke stage")


def test_a_fault_that_needs_an_unlikely_count_is_met():
    """The ancilla is set only if the last eight wires are all marked, which the Born rule hardly gives."""

    def damaged(stage):
        builder, last = Builder(stage.name), 122
        builder.call(stage)
        for step, wire in enumerate(range(123, 130)):
            builder.add(Op.CCX, last, wire, stage.width + step)
            last = stage.width + step
        for step in reversed(range(6)):
            builder.add(Op.CCX, stage.width + step - 1 if step else 122, 123 + step, stage.width + step)
        return builder.build()

    assert "leave other wires set" in replaced(estimated("tilted counter"), "dicke", damaged).failures[0]


@pytest.mark.parametrize("rung", [2, 33])
@pytest.mark.parametrize("op", [Op.AND, Op.UNAND])
def test_a_lost_carry_that_only_the_highest_count_needs_is_met(rung, op):
    """It takes the count of the lighter block from 16 to 15, before any other mark has been made."""

    def without_top_carry(circuit):
        index = np.flatnonzero(circuit.ops == op)[-1 if op == Op.AND else 0]
        rest = {name: np.delete(getattr(circuit, name), index, axis=0) for name in ("ops", "wires", "angles")}
        return dataclasses.replace(circuit, **rest)

    def in_call(circuit, number, change):
        calls = list(circuit.calls)
        calls[number] = dataclasses.replace(calls[number], circuits=(change(*calls[number].circuits),))
        return dataclasses.replace(circuit, calls=tuple(calls))

    def damaged(stage):
        return in_call(stage, rung - 130, lambda step: in_call(step, 1, without_top_carry))

    assert replaced(estimated("counters"), "dicke", damaged).failures[0].startswith("in the Dicke stage")


def test_the_forward_transform_does_not_pass_for_the_inverse():
    def forward(stage):
        calls = [dataclasses.replace(call, inverted=~call.inverted) for call in stage.calls[1:-1]]
        return dataclasses.replace(stage, calls=(stage.calls[0], *calls, stage.calls[-1]))

    for case in ("textbook", "F_37"):
        assert replaced(estimated(case), "fourier", forward).failures[0].startswith("in the Fourier stage")


def test_a_symbol_without_its_transform_fails():
    def skip_one(stage):
        shorter = {name: np.delete(getattr(stage, name), 2, axis=0) for name in ("ops", "wires", "angles")}
        return dataclasses.replace(stage, **shorter)

    verdict = replaced(estimated("F_37"), "fourier", skip_one)
    assert verdict.failures == ("in the Fourier stage, no gate acts on symbol 1",)


def test_what_is_past_a_limit_is_listed_and_does_not_fail(monkeypatch):
    monkeypatch.setattr(dicke, "_MOST_GATES", 0)
    monkeypatch.setattr(values, "_MOST_STEPS", 1)
    verdict = mdqi_cirq.validate(estimated("GF(256)"))
    assert verdict and verdict.not_checked[1].startswith("the Dicke stage, as it has")
    assert verdict.not_checked[2] == "the gates G_i, but for those of 1 random constraints out of 4"
    monkeypatch.setattr(fourier, "_WIDEST_HELPER", 3)
    verdict = mdqi_cirq.validate(estimated("F_37"))
    assert verdict and verdict.not_checked[-3].startswith("the Fourier stage, as its helper register")


def test_a_missing_stage_and_an_added_one_are_listed():
    result = estimated("one error")
    verdict = verdict_with(result, [*result.compilation.stages[:-1], Builder("mine").build()])
    assert verdict and verdict.not_checked[2:4] == (
        "the Fourier stage, as the circuit has no such stage",
        "the added stage 'mine'",
    )
