import inspect
import pickle
import re

import networkx
import numpy as np
import pytest

import mdqi_cirq
from support import compiled

pytestmark = pytest.mark.usefixtures("shared_passes")


def test_numpy_numbers_are_taken_as_options(tmp_path):
    result = mdqi_cirq.compile("example:ring5", seed=np.int64(0), effort=np.int32(1), degree=np.int64(2))
    result.save(tmp_path)
    assert result.circuit == compiled("ring5").circuit


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mdqi_cirq.validate(mdqi_cirq.load("example:ring5")), "result: found a Problem"),
        (lambda: mdqi_cirq.sample("example:ring5"), "result: found a str. First open a saved folder"),
        (lambda: mdqi_cirq.sample(mdqi_cirq.run("example:ring5", shots=1)), "found a Run. Give its `result`"),
        (lambda: mdqi_cirq.sample(compiled("ring5"), sampler=3), "sampler: found an int"),
        (lambda: mdqi_cirq.validate(mdqi_cirq.compile("example:ring5", stop_after="dicke")), "no decoder"),
        (lambda: compiled("ring5").save(None), "folder: found None"),
        (lambda: mdqi_cirq.sweep("example:ring5", None), "out: found None"),
        (lambda: mdqi_cirq.load_result(3), "path: found an int"),
        (lambda: mdqi_cirq.load_result("lost/report.json"), "^lost/report.json: cannot be read"),
        (lambda: mdqi_cirq.sample(mdqi_cirq.estimate("example:ring5")), "it has no circuit"),
        (lambda: mdqi_cirq.compile([[1]]), "program: found a list"),
        (lambda: mdqi_cirq.compile("example:ring5", None), "neither a built-in device nor a file"),
        (lambda: mdqi_cirq.grid(3, 3, dead_qubits=(1, 1)), "the shape is wrong"),
        (lambda: mdqi_cirq.grid(3, 3, dead_couplers=[(0, 0), (0, 1)]), "the shape is wrong"),
        (lambda: mdqi_cirq.grid(2.0, 3), "not a usable size"),
        (lambda: compiled("ring5").assignments([0, 1]), "Give 4 bits"),
    ],
)
def test_a_mistaken_call_says_what_is_wrong(call, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        call()


def test_a_graphs_name_and_vertices_are_as_the_manual_says():
    graph = networkx.path_graph(3)
    assert (mdqi_cirq.Problem.maxcut(graph).name, mdqi_cirq.load(graph).name) == ("problem", "graph")
    graph.name = "path"
    problem = mdqi_cirq.load(graph)
    assert problem.name == "path" and problem.origin.named([0, 1, 0]) == {"0": 0, "1": 1, "2": 0}

    graph = networkx.Graph()
    graph.add_nodes_from([7, 2, 5])
    graph.add_edge(5, 7)
    assert dict(zip(graph, mdqi_cirq.load(graph).origin.assignment([1, 0]), strict=True)) == {
        7: 1,
        2: 0,
        5: 0,
    }


def test_run_gives_the_verdict_the_report_and_the_shots(tmp_path):
    done = mdqi_cirq.run("example:ring6", shots=50)
    assert done and done.validation.method == "qsim" and done.result.circuit == compiled("ring6").circuit
    assert done.samples.values.tolist() == done.result.problem.objective(done.samples.assignments).tolist()
    assert done.report["samples"]["shots"] == len(done.samples.values) == 50
    assert done.report["validation"]["passed"] and "rivals" in done.report
    done.save(tmp_path)
    assert mdqi_cirq.load_result(tmp_path).report == done.report


def test_a_run_that_fails_validation_is_false_and_has_no_shots(monkeypatch):
    monkeypatch.setattr("mdqi_cirq.validation.faults.TOLERANCE", -1)
    done = mdqi_cirq.run("example:ring5")
    assert not done and done.samples is None and done.report["validation"]["failures"]


def test_a_run_that_only_samples_the_decoder_has_rivals_and_shots_from_the_gates():
    done = mdqi_cirq.run("example:ring5", method="sampled")
    assert done and done.samples.summary()["simulator"] == "sparse" and "rivals" in done.report


def test_what_the_functions_return_has_an_exported_type():
    done = mdqi_cirq.run(networkx.cycle_graph(5), shots=5)
    returned = {
        mdqi_cirq.Run: done,
        mdqi_cirq.Result: done.result,
        mdqi_cirq.Validation: done.validation,
        mdqi_cirq.Samples: done.samples,
        mdqi_cirq.Origin: done.result.problem.origin,
        mdqi_cirq.Target: done.result.device,
        mdqi_cirq.Compilation: done.result.compilation,
        mdqi_cirq.Pass: mdqi_cirq.default_passes()[0],
        mdqi_cirq.Prediction: mdqi_cirq.predict("example:ring5", rivals=False),
    }
    assert [kind for kind, value in returned.items() if type(value) is not kind] == []


@pytest.mark.parametrize(
    "name", ["run", "compile", "estimate", "predict", "validate", "sample", "sweep", "load"]
)
def test_a_function_documents_each_argument_and_can_go_to_another_process(name):
    function = getattr(mdqi_cirq, name)
    arguments = inspect.getdoc(function).partition("Args:\n")[2].partition("\n\n")[0]
    assert sorted(re.findall(r"^    (\w+): ", arguments, re.MULTILINE)) == sorted(
        inspect.signature(function).parameters
    )
    assert pickle.loads(pickle.dumps(function)) is function
