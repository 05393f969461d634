"""Measures what survives Google's noise models, and prints the tables of docs/noise.md.

It also prints the table of docs/benchmarks.md on noisy sampling.

python scripts/benchmark/noise.py [willow | sycamore | ranking] [SHOTS]
"""

import dataclasses
import itertools
import sys
import tempfile
import time
from pathlib import Path

import cirq
import cirq_google
import networkx
import numpy as np
import qsimcirq
from cirq_google.engine import virtual_engine_factory
from run import table
from scipy.stats import spearmanr

import mdqi_cirq
from mdqi_cirq.compiler.calibration import CouplerNoise
from mdqi_cirq.sampling.calibrated import calibration_for
from mdqi_cirq.sampling.trajectories import with_noise
from mdqi_cirq.theory.figures import sampled_mean

PROGRAMS = ("cube", "hamming8", "ring6")
SYCAMORES = ("weber", "rainbow")
ON_WILLOW = (  # with efforts
    *((name, 1) for name in ("hamming8", "ring6", "cube", "petersen", "bch15", "heawood")),
    ("petersen", 3),
)
WIDEST_EXACT, WIDEST_ON_QSIM = 10, 16
PLACEMENTS = 16
SIGN_DRAWS = 20


def saved_with_model(result):
    """The circuit as it is in circuit.json, and cirq-google's own model of its device."""
    with tempfile.TemporaryDirectory() as folder:
        result.save(folder)
        circuit = cirq.read_json(Path(folder) / "circuit.json")
    properties = virtual_engine_factory.load_device_noise_properties(result.device.name)
    return circuit, cirq_google.NoiseModelFromGoogleNoiseProperties(properties)


def by_plain_qsim(result, shots):
    circuit, model = saved_with_model(result)
    run = qsimcirq.QSimSimulator(noise=model, seed=0).run(circuit, repetitions=shots)
    return mdqi_cirq.sample(result, measured=run).summary()


def by_density_matrix(result):
    """The gain kept and the acceptance, exactly."""
    circuit, model = saved_with_model(result)
    read = {cirq.measurement_key_name(op): op.qubits for op in circuit[-1]}
    noisy = cirq.drop_terminal_measurements(circuit.with_noise(model))
    simulator = cirq.DensityMatrixSimulator(dtype=np.complex128)
    state = simulator.simulate(noisy, qubit_order=[*read["flag"], *read["z"]]).final_density_matrix
    chances = state.diagonal().real[: 2 ** len(read["z"])]
    z = np.array(list(itertools.product((0, 1), repeat=len(read["z"]))))
    mean = chances @ result.problem.objective(result.assignments(z)) / chances.sum()
    scores = result.report["prediction"]
    return (mean - scores["random"]) / (scores["expectation"] - scores["random"]), chances.sum()


def by_us(result, shots):
    return mdqi_cirq.sample(result, shots, noisy=True).summary()


def with_fresh_signs(device, rng):
    """Each error angle of each coupler keeps its size, so every gate is as good as it was."""
    couplers = {
        pair: CouplerNoise(noise.error, *(rng.choice([-1, 1], len(noise) - 1) * noise[1:]).tolist())
        for pair, noise in device.calibration.couplers.items()
    }
    calibration = dataclasses.replace(device.calibration, couplers=couplers)
    return dataclasses.replace(device, calibrations=(calibration,))


def gain_with_fresh_signs(result, shots):
    """The mean over several draws of the signs, none of which the compiler knew. They share the shots."""
    rng = np.random.default_rng(0)
    gains = []
    for seed in range(SIGN_DRAWS):
        drifted = dataclasses.replace(result, device=with_fresh_signs(result.device, rng))
        samples = mdqi_cirq.sample(drifted, shots // SIGN_DRAWS, noisy=True, seed=seed)
        gains.append(samples.summary()["kept_gain"]["value"])
    return sampled_mean(np.array(gains)).plain()


def timed(measure, *arguments):
    start = time.perf_counter()
    return measure(*arguments), time.perf_counter() - start


def share(figure):
    return "{:.1%} ({:.1%} to {:.1%})".format(figure["value"], *figure["interval"])


def gain_row(name, device, shots):
    """The row of the gain kept, and that of the seconds."""
    result = mdqi_cirq.compile(f"example:{name}", device)
    blind = mdqi_cirq.compile(f"example:{name}", dataclasses.replace(result.device, calibrations=()))
    (plain, slow), (ours, quick) = timed(by_plain_qsim, result, shots), timed(by_us, result, shots)
    before = by_us(dataclasses.replace(blind, device=result.device), shots)
    head = [
        name,
        device,
        result.report["resources"]["two_qubit_gates"],
        f"{result.report['noise']['fidelity']:.2f}",
    ]
    kept = [share(plain["kept_gain"]), f"{plain['acceptance']['value']:.1%}"]
    controls = [share(gain_with_fresh_signs(result, shots)), share(before["kept_gain"])]
    seconds = [name, device, f"{quick:.0f}", f"{slow:.0f}"]
    return [*head, *kept, *controls, f"{ours['kept_gain']['value']:.1%}"], seconds


def willow_row(name, effort, shots):
    """Plain qsim is too slow for a wide circuit."""
    result = mdqi_cirq.compile(f"example:{name}", effort=effort)
    assert mdqi_cirq.validate(result)
    size = result.report["resources"]
    head = [name, size["two_qubit_gates"], size["two_qubit_depth"], effort]
    if size["qubits"] <= WIDEST_EXACT:
        return [*head, *(f"{figure:.1%}" for figure in by_density_matrix(result)), "exact"]
    is_narrow = size["qubits"] <= WIDEST_ON_QSIM
    found = by_plain_qsim(result, shots) if is_narrow else by_us(result, shots)
    kept = share(found["kept_gain"]), f"{found['acceptance']['value']:.1%}"
    return [*head, *kept, "plain qsim" if is_narrow else found["simulator"]]


def placed_anywhere(name, device):
    """The compiled circuit, moved to random places where it fits."""
    result = mdqi_cirq.compile(f"example:{name}", device)
    used = networkx.Graph(op.qubits for op in result.circuit[:-1].all_operations() if len(op.qubits) == 2)
    matcher = networkx.isomorphism.GraphMatcher(networkx.Graph(result.device.couplers), used)
    places = list(matcher.subgraph_monomorphisms_iter())
    for index in np.random.default_rng(0).permutation(len(places))[:PLACEMENTS]:
        sites = {qubit: cirq.GridQubit(*site) for site, qubit in places[index].items()}

        def move(state, sites=sites):
            return dataclasses.replace(state, circuit=state.circuit.transform_qubits(sites))

        yield mdqi_cirq.compile(f"example:{name}", device, passes=[*mdqi_cirq.default_passes(), move])


def simulated_fidelity(result, shots):
    """The share of shots that come back to 0 when a noise-free circuit undoes the noisy one."""
    circuit = result.circuit
    noisy = with_noise(circuit, calibration_for(circuit, result.device), 1.0)
    echo = noisy[:-1] + cirq.inverse(circuit[:-1]) + cirq.measure(sorted(circuit.all_qubits()), key="all")
    bits = qsimcirq.QSimSimulator(seed=0).run(echo, repetitions=shots).measurements["all"]
    return 1 - bits.any(axis=1).mean()


def ranking_row(name, device, shots):
    results = list(placed_anywhere(name, device))
    estimates = [one.report["noise"]["fidelity"] for one in results]
    fidelities = [simulated_fidelity(one, shots) for one in results]
    found = [by_us(one, shots) for one in results]
    gains, accepted = (np.array([one[key]["value"] for one in found]) for key in ("kept_gain", "acceptance"))
    spans = (f"{min(figures):.2f} to {max(figures):.2f}" for figures in (estimates, fidelities))
    ranks = (f"{spearmanr(estimates, figures)[0]:.2f}" for figures in (fidelities, gains * accepted, gains))
    return [name, device, *spans, *ranks]


def willow(shots):
    header = ["program", "gates", "depth", "effort", "gain kept", "accepted", "method"]
    table("On Willow", header, [willow_row(*case, shots) for case in ON_WILLOW])


def sycamore(shots):
    header = ["program", "device", "gates", "estimated fidelity", "gain kept", "accepted"]
    header += ["gain kept, fresh signs", "gain kept, blind", "by `mdqi sample`"]
    rows = [gain_row(name, device, shots) for device in SYCAMORES for name in PROGRAMS]
    gains, seconds = zip(*rows, strict=True)
    table("On Sycamore", header, gains)
    table("Noisy sampling", ["program", "device", "`mdqi sample`", "plain qsim"], seconds)


def ranking(shots):
    header = ["program", "device", "estimated", "simulated"]
    header += ["with fidelity", "with gain × acceptance", "with gain"]
    cases = [*((name, "willow_pink") for name in PROGRAMS), ("hamming8", "weber")]
    table("Ranking", header, [ranking_row(*case, shots) for case in cases])


if __name__ == "__main__":
    parts = (willow, sycamore, ranking)
    for part in [part for part in parts if part.__name__ in sys.argv] or parts:
        part(int(sys.argv[-1]) if sys.argv[-1].isdigit() else 20_000)
