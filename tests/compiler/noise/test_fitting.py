import dataclasses

import cirq
import networkx
import numpy as np
import pytest
from scipy.stats import spearmanr

import mdqi_cirq
from mdqi_cirq.compiler.calibration import Calibration, CouplerNoise, QubitNoise
from mdqi_cirq.compiler.ir.segments import Segments
from mdqi_cirq.compiler.native.resynthesis import resynthesise
from mdqi_cirq.compiler.native.schedule import from_cirq
from mdqi_cirq.compiler.noise.embedding import best_sites
from mdqi_cirq.compiler.noise.estimate import estimate_noise
from mdqi_cirq.compiler.noise.fitting import fit
from mdqi_cirq.compiler.noise.rates import coherent_errors
from mdqi_cirq.compiler.noise.tracking import tracked_states
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.sampling.calibrated import with_stock_gates
from support import compiled, final_state, flat_operations, flat_state, random_flat, same_state, seeds
from support_noise import exact_figures

pytestmark = pytest.mark.usefixtures("shared_passes")


def calibrated(device, rng, poor=()):
    qubits = {site: QubitNoise(*rng.uniform(4e4, 8e4, 2), 5e-4, 0.004, 0.01) for site in device.qubits}
    couplers = {
        pair: CouplerNoise(0.2 if pair in poor else rng.uniform(0.003, 0.005), *rng.normal(0, 0.02, 5))
        for pair in device.couplers
    }
    return dataclasses.replace(
        device, calibrations=(Calibration(device.gate, 25, 40, 40, 500, qubits, couplers),)
    )


def blind(name, device):
    passes = [step for step in mdqi_cirq.default_passes() if step.name != "calibrate"]
    target = dataclasses.replace(compiled(name, device).device, calibrations=())
    return mdqi_cirq.compile(f"example:{name}", target, passes=passes)


@pytest.mark.parametrize("gate", ["cz", "sqrt_iswap", "syc"])
@pytest.mark.parametrize("seed", seeds(1, 3))
def test_fitting_keeps_the_state_and_the_two_qubit_gates(gate, seed):
    rng = np.random.default_rng(seed)
    device = calibrated(mdqi_cirq.grid(3, 3, gate=gate), rng)
    flat = resynthesise(random_flat(rng, 5, 60, [(0, 1), (1, 2), (2, 3), (3, 4)]), gate)
    fitted = fit(flat, [(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)], device.calibration, Options())
    circuit, sites = fitted.timed.circuit, fitted.sites
    assert same_state(flat_state(circuit), flat_state(flat))
    assert circuit.two_qubit_gates == flat.two_qubit_gates
    assert {tuple(sorted((sites[a], sites[b]))) for kind, a, b, _ in circuit if kind} <= set(device.couplers)
    for qubit in range(5):
        assert (np.diff(fitted.timed.moments[(circuit.qubits == qubit).any(axis=1)]) > 0).all()
    again = estimate_noise(fitted.timed, sites, device.calibration, Options())
    assert again.errors == pytest.approx(fitted.noise.errors, abs=1e-4)


def test_tracking_gives_the_reduced_states_that_cirq_does():
    flat = resynthesise(random_flat(np.random.default_rng(4), 5, 50), "syc")
    operations, qubits, wanted = flat_operations(flat), cirq.LineQubit.range(5), []
    state, done = 0, 0
    for index in np.flatnonzero(flat.kinds):
        state, done = final_state(operations[done : index + 1], qubits, state), index + 1
        wanted += [cirq.density_matrix_from_state_vector(state, [int(qubit)]) for qubit in flat.qubits[index]]
    assert tracked_states(Segments.of(flat)) == pytest.approx(np.array(wanted), abs=1e-5)


def test_the_coherent_error_is_cirqs_gate():
    calibration = calibrated(mdqi_cirq.grid(1, 2), np.random.default_rng(0)).calibration
    ((pair, noise),) = calibration.couplers.items()
    assert coherent_errors(calibration, [pair])[0] == pytest.approx(
        cirq.unitary(cirq.PhasedFSimGate(*noise[1:]))
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_placement_is_the_best_of_all_that_networkx_lists(seed):
    rng, device = (
        np.random.default_rng(seed),
        networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(3, 3)),
    )
    shape = networkx.Graph(device.subgraph(range(5)))
    shape.remove_edges_from([edge for edge in shape.edges if rng.random() < 0.25])
    counts = np.triu(networkx.to_numpy_array(shape, range(5), int) * rng.integers(1, 6, (5, 5)))
    on_sites, on_couplers = rng.random((5, 9)), (half := rng.random((9, 9))) + half.T
    neighbours = np.array([[*device[site], -1, -1][:4] for site in range(9)])

    def cost(sites):
        return on_sites[range(5), sites].sum() + (counts * on_couplers[np.ix_(sites, sites)]).sum()

    matches = networkx.isomorphism.GraphMatcher(device, shape).subgraph_monomorphisms_iter()
    least = min(cost(sorted(match, key=match.get)) for match in matches)
    tolls = np.take_along_axis(on_couplers, neighbours, 1)
    found = best_sites(on_sites, counts + counts.T, neighbours, tolls, np.arange(5), 10**6)
    assert cost(found) == pytest.approx(least)
    assert len(set(found)) == 5 and all(device.has_edge(found[a], found[b]) for a, b in shape.edges)


@pytest.mark.parametrize(
    ("name", "device"),
    [("ring6", "willow_pink"), ("ring5", "weber"), pytest.param("ring5", "rainbow", marks=pytest.mark.large)],
)
def test_the_calibration_saves_signal_under_the_stock_model(name, device):
    ours, plain = compiled(name, device), blind(name, device)
    (gain, _, fidelity), (before, *_) = (exact_figures(one, one.circuit, device) for one in (ours, plain))
    assert gain > before + 0.05
    # A few more gates may buy a shorter wait.
    assert ours.report["resources"]["two_qubit_gates"] <= 1.1 * plain.report["resources"]["two_qubit_gates"]
    # A misread bit is one error to the estimate, and a partial loss of phase to the state.
    assert np.log(ours.report["noise"]["fidelity"]) == pytest.approx(np.log(fidelity), rel=0.15)


@pytest.mark.parametrize("device", ["willow_pink", "weber"])
def test_the_estimate_ranks_placements_as_the_noisy_state_does(device):
    result = compiled("ring5", device)
    target, rng = result.device, np.random.default_rng(0)
    used = networkx.Graph(op.qubits for op in result.circuit[:-1].all_operations() if len(op.qubits) == 2)
    places = list(
        networkx.isomorphism.GraphMatcher(networkx.Graph(target.couplers), used).subgraph_monomorphisms_iter()
    )
    estimates, figures = [], []
    for index in rng.choice(len(places), 12, replace=False):
        circuit = result.circuit.transform_qubits(
            {qubit: cirq.GridQubit(*site) for site, qubit in places[index].items()}
        )
        estimates.append(
            estimate_noise(*from_cirq(circuit, target.gate), target.calibration, Options()).fidelity
        )
        figures.append(exact_figures(result, with_stock_gates(circuit, target.gate), device))
    gains, _, fidelities = zip(*figures, strict=True)
    assert spearmanr(estimates, fidelities)[0] > 0.9
    assert spearmanr(estimates, gains)[0] > 0.75
    assert result.report["noise"]["fidelity"] > max(estimates)


def test_a_poor_coupler_is_avoided_even_where_every_qubit_is_needed():
    poor = ((1, 1), (1, 2))
    device = calibrated(mdqi_cirq.grid(3, 4), np.random.default_rng(0), [poor])
    result = mdqi_cirq.compile("example:cube", device)
    assert mdqi_cirq.validate(result)
    assert {cirq.GridQubit(*site) for site in poor} not in [
        set(op.qubits) for op in result.circuit.all_operations()
    ]


def test_the_duration_is_that_of_the_moments():
    result = compiled("cube")
    times = [
        600 if cirq.is_measurement(moment) else 42 if len(moment.operations[0].qubits) == 2 else 25
        for moment in result.circuit
    ]
    assert result.report["noise"]["duration_ns"] == sum(times)
    assert "noise" not in compiled("cube", "sycamore").report


def test_the_estimate_is_of_the_circuit_after_a_users_pass():
    def after(change):
        def step(state):
            return dataclasses.replace(state, circuit=change(state.circuit, min(state.circuit.all_qubits())))

        return mdqi_cirq.compile("example:ring5", passes=[*mdqi_cirq.default_passes(), step]).report.get(
            "noise"
        )

    flip, own = (
        cirq.PhasedXZGate(x_exponent=1, z_exponent=0, axis_phase_exponent=0),
        compiled("ring5").report["noise"],
    )
    assert after(lambda circuit, _: circuit)["fidelity"] == pytest.approx(own["fidelity"], abs=1e-4)
    longer = after(lambda circuit, qubit: circuit[:30] + cirq.Circuit([flip(qubit)] * 40) + circuit[30:])
    assert longer["duration_ns"] == own["duration_ns"] + 1000 and longer["fidelity"] < own["fidelity"] - 0.01
    assert after(lambda circuit, qubit: cirq.Circuit(cirq.S(qubit)) + circuit) is None


@pytest.mark.parametrize("options", [{"degree": 0}, {"effort": 0}, {"degree": 2, "allow_failures": True}])
def test_circuits_without_gates_or_with_failing_flags_are_fitted(options):
    result = mdqi_cirq.compile("example:hamming8", **options)
    assert mdqi_cirq.validate(result)
    assert 0 < result.report["noise"]["fidelity"] < 1
