import dataclasses

import cirq
import networkx
import numpy as np
import pytest
import sympy

import mdqi_cirq
from mdqi_cirq.compiler.calibration import CouplerNoise
from mdqi_cirq.reports.findings import findings
from mdqi_cirq.sampling.calibrated import calibration_for
from mdqi_cirq.sampling.countdown import Countdown
from mdqi_cirq.sampling.sparse import shots
from mdqi_cirq.sampling.sparse.channels import noisy_gates
from mdqi_cirq.sampling.sparse.sampler import SparseCircuit, TooDense
from mdqi_cirq.sampling.sparse.unravel import unravel
from mdqi_cirq.sampling.trajectories import with_noise
from support import compiled, measured
from support_noise import density_matrix, exact_figures

PAIR = cirq.GridQubit(4, 4), cirq.GridQubit(4, 5)


def near(figure, value, allowed=0):
    """Within about four standard errors."""
    return abs(figure["value"] - value) < np.ptp(figure["interval"]) + allowed


def turn(exponent):
    return cirq.PhasedXZGate(x_exponent=exponent, z_exponent=0, axis_phase_exponent=0.5)


def averaged(circuit):
    """The exact distribution of an unravelled circuit's shots, from the sum over all its trajectories."""
    width = len(circuit.readouts)
    state = np.zeros([2] * 2 * width, complex)
    state.flat[0] = 1

    def applied(operators, qubits):
        tensors = np.reshape(operators, (-1, *[2] * 2 * len(qubits)))
        return cirq.apply_channel(
            cirq.KrausChannel([one.reshape(2 ** len(qubits), -1) for one in tensors]),
            cirq.ApplyChannelArgs(
                state, *(np.empty_like(state) for _ in range(3)), qubits, [width + q for q in qubits]
            ),
        )

    steps = circuit.gates.pairs.tolist(), circuit.gates.matrices, circuit.jump_chances, circuit.jumps
    for pair, gate, chance, jumps in zip(*steps, strict=True):
        state = applied([np.sqrt(1 - chance) * gate, *(jumps @ gate)], pair)
    for qubit, readout in enumerate(circuit.readouts):
        rows, chances = readout.bras, np.clip([1 - readout.ones, readout.ones], 0, 1)
        effects = [np.outer(np.eye(2)[bit], rows[k]) * chances[bit, k] ** 0.5 for bit, k in np.ndindex(2, 2)]
        state = applied(effects, [qubit])
    return state.reshape(2**width, -1).diagonal().real


@pytest.mark.parametrize(("device", "gate", "scale"), [("willow_pink", "cz", 3), ("rainbow", "syc", 1)])
def test_without_coherent_errors_the_trajectories_add_up_to_googles_model(device, gate, scale):
    result = compiled("ring5", device, gate=gate)
    circuit, whole = result.circuit, calibration_for(result.circuit, result.device)
    calibration = dataclasses.replace(
        whole,
        qubits={site: q._replace(tphi_ns=min(q.tphi_ns, 30 * q.t1_ns)) for site, q in whole.qubits.items()},
        couplers={pair: CouplerNoise(noise.error) for pair, noise in whole.couplers.items()},
    )
    qubits = [*measured(circuit, "flag"), *measured(circuit, "z")]
    found = averaged(unravel(noisy_gates(circuit, qubits, calibration, scale), len(qubits), 100))
    assert abs(found - density_matrix(with_noise(circuit, calibration, scale)).diagonal()).sum() < 1e-6


@pytest.mark.parametrize(("device", "allowed"), [("willow_pink", 0.005), ("weber", 0.04)])
def test_shots_keep_the_gain_and_acceptance_of_the_exact_noisy_state(device, allowed):
    """`allowed` is for the random errors that stand in for coherent ones, which are large on weber."""
    result = compiled("ring5", device)
    gain, acceptance, _ = exact_figures(result, result.circuit, device)
    samples = mdqi_cirq.sample(result, 2000, noisy=True, simulator="sparse")
    found = samples.summary()
    assert near(found["kept_gain"], gain, allowed) and near(found["acceptance"], acceptance, allowed)
    assert found["simulator"] == "sparse" and found["approximation"]["dropped"] < 0.01
    assert any("These shots are approximate" in sentence for sentence in findings(samples.report))


@pytest.mark.parametrize("echo", [False, True])
def test_coherent_errors_build_up_or_cancel(echo):
    """Twenty CZs on |1+⟩ each add a phase of 0.04. Flips of the second qubit make those cancel in pairs."""
    device = compiled("ring5").device
    whole = device.calibration
    quiet = dataclasses.replace(
        whole,
        qubits=dict.fromkeys(whole.qubits, type(whole.qubits[4, 4])(1e12, 1e12, 0, 0, 0)),
        couplers=dict.fromkeys(whole.couplers, CouplerNoise(0, phi=0.04)),
    )
    middle = [cirq.CZ(*PAIR), *([turn(1)(PAIR[1])] if echo else [])] * 20
    ends = [turn(1)(PAIR[0]), turn(0.5)(PAIR[1])], [turn(-0.5)(PAIR[1]), cirq.measure(PAIR[1], key="m")]
    circuit = cirq.Circuit(ends[0], middle, ends[1])
    sampler = mdqi_cirq.SparseSampler(dataclasses.replace(device, calibrations=(quiet,)))
    ones = sampler.run(circuit, repetitions=2000).measurements["m"].mean()
    assert ones == pytest.approx(0 if echo else np.sin(0.4) ** 2, abs=0.04)


def test_a_circuit_too_wide_for_qsim_goes_to_the_sparse_sampler():
    """Its 69 qubits need two words for each key. The chain's parities hold unless an error breaks them."""
    device = compiled("ring5").device
    neighbours = {site: [] for site in device.qubits}
    for first, second in device.couplers:
        neighbours[first].append(second)
        neighbours[second].append(first)
    reached, gates = [(6, 6)], [turn(0.5)(cirq.GridQubit(6, 6))]
    for site in reached:
        for new in [one for one in neighbours[site] if one not in reached][: 69 - len(reached)]:
            control, target = cirq.GridQubit(*site), cirq.GridQubit(*new)
            gates += [turn(-0.5)(target), cirq.CZ(control, target), turn(0.5)(target)]
            reached.append(new)
    circuit = cirq.Circuit(gates) + cirq.measure([cirq.GridQubit(*site) for site in reached], key="m")
    ones = (
        mdqi_cirq.SparseSampler(noise_scale=0.1).run(circuit, repetitions=200).measurements["m"].sum(axis=1)
    )
    assert 0.7 < np.isin(ones, (0, 69)).mean() < 0.99
    assert 0.35 < (ones > 34).mean() < 0.65


def test_the_default_is_qsim_for_a_narrow_circuit_and_the_sparse_sampler_for_a_wide_one():
    assert mdqi_cirq.sample(compiled("ring5"), 10, noisy=True).summary()["simulator"] == "qsim"
    path = mdqi_cirq.Problem.maxcut(networkx.path_graph(41))
    found = mdqi_cirq.sample(mdqi_cirq.compile(path, degree=1, effort=0), 300, noise_scale=0.01).summary()
    assert found["simulator"] == "sparse" and near(found["kept_gain"], 1)


@pytest.mark.parametrize(("vertices", "degree"), [(30, None), (26, 12)])
def test_a_tree_gets_noise_free_shots_though_validation_holds_no_state(vertices, degree):
    tree = mdqi_cirq.Problem.maxcut(networkx.random_labeled_tree(vertices, seed=1))
    done = mdqi_cirq.run(tree, "all-to-all", degree=degree, effort=0, shots=100, method="sampled")
    found = done.samples.summary()
    assert (found["source"], found["accepted"]) == ("ideal", 100)
    assert found["mean"] == pytest.approx(done.report["prediction"]["expectation"], abs=0.6)
    if degree is None:
        assert (mdqi_cirq.sample(done.result, 5).values == vertices - 1).all()


def test_shots_that_outgrow_their_room_are_counted(monkeypatch):
    monkeypatch.setattr(shots, "_MOST_ROOM", 14)
    samples = mdqi_cirq.sample(compiled("ring6"), 50, sampler=mdqi_cirq.SparseSampler())
    assert samples.summary()["approximation"]["cut"] > 0.5
    assert any("lost some coherence" in sentence for sentence in findings(samples.report))


def test_a_seed_gives_the_same_shots_and_a_sweep_resolves_parameters():
    circuit = cirq.Circuit(turn(sympy.Symbol("t"))(PAIR[0]), cirq.CZ(*PAIR), cirq.measure(PAIR[0], key="m"))
    first, again, other = (
        [
            run.measurements["m"]
            for run in mdqi_cirq.SparseSampler(seed=seed).run_sweep(circuit, cirq.Points("t", [0.5, 1]), 100)
        ]
        for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert np.mean(first, axis=(1, 2)) == pytest.approx([0.5, 1], abs=0.15)


@pytest.mark.parametrize(
    ("operations", "cause"),
    [
        ([cirq.CZ(*PAIR)], "no measurement"),
        ([cirq.measure(*PAIR, key="m"), cirq.CZ(*PAIR)], "after a measurement"),
        ([cirq.measure(qubit, key="m") for qubit in PAIR], "key of its own"),
        ([cirq.measure(*PAIR, key="m", invert_mask=(True,))], "not a plain measurement"),
        ([cirq.CNOT(*PAIR), cirq.measure(*PAIR)], "no calibration for"),
    ],
)
def test_a_circuit_that_it_cannot_run_is_refused(operations, cause):
    with pytest.raises(mdqi_cirq.InputError, match=cause):
        mdqi_cirq.SparseSampler().run(cirq.Circuit(operations))


def test_a_dense_state_and_a_wrong_choice_of_simulator_are_refused():
    with pytest.raises(TooDense, match="over 2 terms, which is too many for the sparse sampler"):
        SparseCircuit.of(compiled("ring6").circuit, None, 0, most_terms=2)
    for options, cause in (
        ({"noisy": True, "simulator": "stim"}, "no simulator 'stim'"),
        ({"simulator": "sparse"}, "no noise to simulate"),
    ):
        with pytest.raises(mdqi_cirq.InputError, match=cause):
            mdqi_cirq.sample(compiled("ring6"), **options)


def test_the_time_left_follows_the_pace_after_the_first_shot():
    steps, times = [], iter([0, 60, 60.1, 70, 660])
    countdown = Countdown(1000, steps.append, lambda: next(times))
    for done in (0, 1, 2, 11, 951):
        countdown(done)
    assert steps == [
        "sample: 0 of 1,000 shots",
        "sample: 1 of 1,000 shots",
        "sample: 11 of 1,000 shots, about 16 min left",
        "sample: 951 of 1,000 shots, about 31 s left",
    ]
