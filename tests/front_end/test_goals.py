"""`minimise`: its defaults, and that it reaches the compiler from everything that compiles."""

import json

import pytest

import mdqi_cirq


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
