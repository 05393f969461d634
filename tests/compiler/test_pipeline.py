import dataclasses

import cirq
import networkx
import numpy as np
import pytest
from cirq_google.engine import engine_validator, virtual_engine_factory

import mdqi_cirq
from mdqi_cirq.compiler import parallel
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from support import compiled, distance_from_eigenvector, graph_problem, random_problem, seeds

# The most two-qubit gates that each example may take on Willow.
CEILINGS = {
    "ring5": 65,
    "ring6": 75,
    "hamming8": 75,
    "cube": 75,
    "petersen": 500,
    "bch15": 600,
    "heawood": 850,
    "golay24": 5000,
    "tutte_coxeter": 6000,
}


def random_device(rng):
    if rng.random() < 0.5:
        return rng.choice(["willow_pink", "weber", "rainbow", "sycamore", "all-to-all"]).item()
    whole = mdqi_cirq.grid(4, 5)
    qubits, couplers = [whole.qubits[rng.integers(20)]], [whole.couplers[i] for i in rng.choice(31, 4)]
    gate = rng.choice(["cz", "sqrt_iswap", "syc"]).item()
    return mdqi_cirq.grid(4, 5, gate=gate, dead_qubits=qubits, dead_couplers=couplers)


@pytest.mark.parametrize("seed", seeds(24, 60))
def test_random_programs_on_random_devices(seed):
    rng = np.random.default_rng(seed)
    result = mdqi_cirq.compile(
        random_problem(rng, amplitudes="optimal"), random_device(rng), seed=seed, effort=0
    )
    assert distance_from_eigenvector(result) < 1e-8
    on_qsim, sparse = (mdqi_cirq.validate(result, method=method) for method in ("qsim", "sparse"))
    assert (on_qsim.failures, sparse.failures) == ((), ())
    assert sparse.expectation == pytest.approx(result.report["prediction"]["expectation"], abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_random_textbook_programs(seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, 4, amplitudes="optimal")
    result = mdqi_cirq.compile(problem, ["willow_pink", "all-to-all"][seed % 2], textbook=True, effort=0)
    assert distance_from_eigenvector(result) < 1e-8
    assert mdqi_cirq.validate(result, method="sparse").failures == ()
    assert np.array_equal(result.report["readout"]["matrix"], np.eye(problem.variables))


def test_the_textbook_circuit_has_the_papers_registers_and_steps():
    result = compiled("petersen", textbook=True)
    names = [stage["name"] for stage in result.report["logical"]["stages"]]
    assert names == ["weights", "dicke", "phases", "syndrome", "decoder", "fourier"]
    assert result.report["resources"]["qubits"] >= 15 + 10 + 2 * 2
    assert mdqi_cirq.validate(result)


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.large] * (name == "golay24")) for name in CEILINGS]
)
def test_each_example_is_right_and_small(name):
    assert mdqi_cirq.validate(compiled(name)).failures == ()
    assert compiled(name).report["resources"]["two_qubit_gates"] <= CEILINGS[name]


@pytest.mark.large
def test_the_golay_circuit_passes_the_engines_validator():
    circuit = compiled("golay24").circuit
    virtual_engine_factory.create_device_from_processor_id("willow_pink").validate_circuit(circuit)
    engine_validator.validate_for_engine([circuit], [{}], 100)
    assert len(circuit) < 10_000


@pytest.mark.large
def test_a_program_that_fills_willow():
    graph = networkx.hexagonal_lattice_graph(7, 10, periodic=True)
    problem = graph_problem(graph.edge_subgraph(list(graph.edges)[:105]), 2)
    result = mdqi_cirq.compile(problem, effort=0)
    assert result.report["resources"]["qubits"] == 105
    assert mdqi_cirq.validate(result).failures == ()


def test_independent_rows_at_full_degree_need_no_two_qubit_gate_and_always_win():
    result = mdqi_cirq.compile(mdqi_cirq.Problem(np.tri(6), [1, 0, 0, 1, 1, 0], [1, 2, 2, -3, 1, 1]))
    assert (result.report["decoder"], result.report["resources"]["two_qubit_gates"]) == ("linear", 0)
    assert set(mdqi_cirq.sample(result, 50).values) == {10}


def test_auto_takes_the_cheaper_decoder_where_they_differ_clearly():
    problem = graph_problem(networkx.cycle_graph(9), 3)
    sizes = {
        name: mdqi_cirq.compile(problem, decoder=name, minimise="gates").report["resources"][
            "two_qubit_gates"
        ]
        for name in ("auto", "lookup", "majority")
    }
    assert sizes["auto"] <= 1.1 * min(sizes.values())


@pytest.mark.parametrize(
    ("name", "decoder"),
    [
        ("tutte_coxeter", "majority"),
        pytest.param("golay24", "trapping", marks=pytest.mark.large),
    ],
)
def test_auto_takes_the_decoder_that_suits_the_code(name, decoder):
    assert compiled(name).report["decoder"] == decoder


def test_the_number_of_cores_does_not_change_the_circuit(monkeypatch):
    usual = compiled("petersen").circuit
    monkeypatch.setattr(parallel, "core_count", lambda: 5)
    assert cirq.to_json(mdqi_cirq.compile("example:petersen").circuit) == cirq.to_json(usual)


@pytest.mark.parametrize(
    ("names", "more"), [(["petersen"], 2), pytest.param(["petersen", "heawood"], 3, marks=pytest.mark.large)]
)
def test_more_effort_gives_fewer_gates(names, more):
    def total(effort):
        results = (compiled(name, effort=effort, minimise="gates") for name in names)
        return sum(result.report["resources"]["two_qubit_gates"] for result in results)

    assert total(more) < total(0)


def test_estimate_counts_the_circuit_that_compile_lowers():
    estimate, full = mdqi_cirq.estimate("example:petersen"), compiled("petersen")
    assert estimate.circuit is None
    assert estimate.report["logical"] == full.report["logical"]
    records = {record["name"]: record["two_qubit_gates"] for record in full.report["passes"]}
    assert records["lower"] == estimate.report["logical"]["two_qubit_gates"]
    assert records["schedule"] == full.report["resources"]["two_qubit_gates"]


def test_estimate_takes_a_program_wider_than_the_device():
    assert mdqi_cirq.estimate("example:tutte_coxeter", "rainbow").report["logical"]["qubits"] >= 45


def test_a_pipeline_can_be_printed_stopped_and_extended():
    seen, passes = [], mdqi_cirq.default_passes()
    assert "<route: Place the qubits" in str(passes)

    def look(state):
        seen.append([stage.name for stage in state.stages])
        return state

    passes.insert(3, look)
    result = mdqi_cirq.compile("example:ring5", passes=passes, stop_after="syndrome")
    assert seen == [["dicke", "phases"]]
    assert [record["name"] for record in result.report["passes"]][-2:] == ["look", "syndrome"]


def test_a_cirq_transformer_is_a_pass_and_the_counts_follow_it(tmp_path, shared_passes):
    passes = [*mdqi_cirq.default_passes(), cirq.add_dynamical_decoupling]
    result = mdqi_cirq.compile("example:cube", passes=passes)
    result.save(tmp_path)
    assert (
        result.report["resources"]["one_qubit_gates"]
        > compiled("cube").report["resources"]["one_qubit_gates"]
    )
    assert mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path)).failures == ()


def test_a_users_stage_on_a_new_wire_is_routed_and_validated():
    def flip_a_spare_wire(state):
        builder = Builder("mine")
        builder.add(Op.CX, 0, 40)
        return dataclasses.replace(state, stages=(*state.stages, builder.build()))

    passes = mdqi_cirq.default_passes()
    passes.insert(2, flip_a_spare_wire)
    verdict = mdqi_cirq.validate(mdqi_cirq.compile("example:ring5", passes=passes))
    assert 0.1 < verdict.flag_probability < 0.9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"passes": [cirq.eject_z]}, "needs a Cirq circuit"),
        ({"passes": [lambda state: None]}, "returned NoneType"),
        ({"passes": mdqi_cirq.default_passes()[1:]}, "needs the result of 'plan'"),
        ({"stop_after": "nowhere"}, "there is no pass 'nowhere'"),
        ({"seed": -1}, "seed"),
        ({"effort": 9}, "effort"),
    ],
)
def test_a_pipeline_that_cannot_run_says_why(options, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        mdqi_cirq.compile("example:ring5", **options)
