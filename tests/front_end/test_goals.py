"""`minimise`: its defaults, and that it reaches the compiler from everything that compiles."""

import json

import pytest

import mdqi_cirq
from mdqi_cirq.compiler.planning import candidates, qubits

NARROWEST = {"minimise": "qubits", "effort": 0}

pytestmark = pytest.mark.usefixtures("shared_passes")


@pytest.mark.parametrize(
    ("program", "device", "goal"),
    [
        ("ring5", "willow_pink", "noise"),
        ("ring5", "all-to-all", "gates"),
        ("tutte_coxeter", "rainbow", "toffolis"),
        ("petersen", "weber", "gates"),
    ],
)
def test_the_default_goal_follows_the_device_and_the_program(program, device, goal):
    report = mdqi_cirq.estimate(f"example:{program}", device, effort=0).report
    assert report["options"]["minimise"] == goal


def test_a_dense_code_keeps_to_the_bound_on_qubits_with_its_logical_ancillas_too():
    result = mdqi_cirq.estimate("example:golay24", degree=2, decoder="lookup", **NARROWEST)
    assert result.report["logical"]["qubits"] <= 12 + 2 * 2 + 2
    assert mdqi_cirq.validate(result).failures == ()


@pytest.mark.large
def test_the_golay_code_keeps_to_the_bound_on_willow():
    result = mdqi_cirq.compile("example:golay24", minimise="qubits")
    assert result.report["resources"]["qubits"] <= result.report["logical"]["qubits"] <= 12 + 2 * 3 + 2
    assert mdqi_cirq.validate(result).fidelity == pytest.approx(1)


def test_a_long_table_is_taken_where_other_decoders_need_many_ancillas(monkeypatch):
    monkeypatch.setattr(candidates, "_LOOKUP_BUDGET", 0)
    problem = mdqi_cirq.Problem.opi([1, 2, 3, 4], [[0, 1]] * 4, variables=2, p=5)
    goals = ("toffolis", "qubits")
    found = [mdqi_cirq.estimate(problem, minimise=goal, effort=0).report["decoder"] for goal in goals]
    assert found == ["berlekamp-massey", "lookup"]


def test_the_goal_qubits_counts_the_streamed_circuit_where_it_is_narrower_but_never_lowers_it():
    choices = {"decoder": "berlekamp-massey", **NARROWEST}
    problem = mdqi_cirq.Problem.opi([1, 2, 3, 4], [[0, 1, 2]] * 4, variables=2, p=2, modulus=0b1011)
    counted = mdqi_cirq.estimate(problem, **choices)
    lowered = mdqi_cirq.compile(problem, stop_after="fourier", **choices)
    assert counted.compilation.logical.bits and not lowered.compilation.logical.bits
    assert counted.report["logical"]["qubits"] < lowered.report["logical"]["qubits"]
    assert not mdqi_cirq.estimate(problem, decoder="lookup", **NARROWEST).compilation.logical.bits


@pytest.mark.large
@pytest.mark.parametrize("field", [{"p": 37}, {"p": 2, "modulus": 0b1000011}])
@pytest.mark.parametrize("variables", [2, 6])
def test_the_unitary_circuits_that_a_long_code_skips_are_wider(field, variables, monkeypatch):
    problem = mdqi_cirq.Problem.opi(range(1, 35), [[0, 1, 2]] * 34, variables=variables, **field)
    monkeypatch.setattr(qubits, "may_be_flattened", lambda code: True)
    assert mdqi_cirq.estimate(problem, decoder="berlekamp-massey", **NARROWEST).compilation.logical.bits


@pytest.mark.parametrize(("shape", "is_forced"), [((3, 13), True), ((4, 10), False)])
def test_a_circuit_that_reuses_qubits_only_to_fit_says_what_that_costs(shape, is_forced):
    report = mdqi_cirq.estimate("example:bch15", mdqi_cirq.grid(*shape), decoder="bch", effort=0).report
    assert (report["logical"]["stages"][0]["name"] == "stream") == is_forced
    assert any("reuses qubits in order to fit" in text for text in report["warnings"]) == is_forced


def test_run_takes_the_goal():
    done = mdqi_cirq.run("example:ring5", minimise="gates", effort=0, shots=10)
    assert done and done.report["options"]["minimise"] == "gates"


def test_a_sweep_keeps_the_results_of_each_goal_apart(tmp_path):
    from mdqi_cirq.sweeps import run, work

    def in_this_process(tasks, workers):
        goals.extend(json.loads(task.settings).get("minimise") for task in tasks)
        yield from ((task, work.do_task(task.text)) for task in tasks)

    goals = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(run, "run_locally", in_this_process)
        for goal in (None, "qubits", None):
            assert not mdqi_cirq.sweep("example:ring5", tmp_path, effort=0, minimise=goal).failed
    assert goals == [None, "qubits"]
