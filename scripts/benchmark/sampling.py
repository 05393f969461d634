"""Holds the sparse sampler and the predicted noisy score against qsim, and times them on wide circuits.

python scripts/benchmark/sampling.py [heawood | (agreement | predictions | tutte_coxeter) [SHOTS]]

Without an argument it makes all four tables. Those are for docs/sampling.md and docs/benchmarks.md.
"""

import sys
import time

import cirq_google
import qsimcirq
from cirq_google.engine import virtual_engine_factory
from goals import source
from run import table

import mdqi_cirq
from mdqi_cirq.compiler.parallel import core_count

CASES = (
    *((name, "willow_pink") for name in ("cube", "opi5", "petersen", "bch15", "heawood", "opi7")),
    ("cube", "weber"),
    ("ring6", "rainbow"),
)
PREDICTED = (
    "ring5",
    "ring6",
    "hamming8",
    "cube",
    "K8",
    "K12",
    "petersen",
    "bch15",
    "heawood",
    "opi5",
    "opi7",
    "opi8",
    "ternary_golay11",
    "ising_ring6",
)
WIDEST_ON_QSIM = 18
PLAIN_SHOTS = 2, 102  # the difference between two runs gives plain qsim's time for a shot


def timed(function, *arguments, **keywords):
    start = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - start


def cell(figures):
    """The gain kept, with half the width of its 95% interval, and the acceptance."""
    gain = figures["kept_gain"]
    if "interval" not in gain:
        return "-"
    low, high = gain["interval"]
    return f"{gain['value']:.1%} ± {50 * (high - low):.1f}, {figures['acceptance']['value']:.1%}"


def agreement(shots=10_000):
    rows = []
    for name, device in CASES:
        result = mdqi_cirq.compile(f"example:{name}", device)
        width = result.report["resources"]["qubits"]
        sparse = mdqi_cirq.sample(result, shots, noisy=True, simulator="sparse").summary()
        exact = "-"
        if width <= WIDEST_ON_QSIM:
            exact = cell(mdqi_cirq.sample(result, shots, noisy=True, simulator="qsim").summary())
        predicted = cell(mdqi_cirq.predict_noisy(result).report["noisy_prediction"])
        rows.append([name, device, width, exact, cell(sparse), predicted])
    table(
        "Gain kept, and shots accepted", ["program", "device", "qubits", "qsim", "sparse", "predicted"], rows
    )


def predictions(shots=4000):
    rows = []
    for name in PREDICTED:
        result = mdqi_cirq.compile(source(name))
        predicted = mdqi_cirq.predict_noisy(result).report["noisy_prediction"]
        found = mdqi_cirq.sample(result, shots, noisy=True).summary()
        rows.append([name, cell(predicted), cell(found), found["simulator"]])
        print(*rows[-1], file=sys.stderr, flush=True)
    table("Gain kept, and shots accepted", ["program", "predicted", "sampled", "on"], rows)


def heawood():
    """Plain qsim has cirq-google's own model and every core. Its time for 1,000 shots is extrapolated."""
    result = mdqi_cirq.compile("example:heawood")
    mdqi_cirq.SparseSampler().run(mdqi_cirq.compile("example:cube").circuit, repetitions=20)  # builds kernels
    sparse = timed(mdqi_cirq.SparseSampler().run, result.circuit, repetitions=1000)[1]
    properties = virtual_engine_factory.load_device_noise_properties("willow_pink")
    model = cirq_google.NoiseModelFromGoogleNoiseProperties(properties)
    simulator = qsimcirq.QSimSimulator(qsimcirq.QSimOptions(cpu_threads=core_count()), noise=model, seed=0)
    few, more = (timed(simulator.run, result.circuit, repetitions=shots)[1] for shots in PLAIN_SHOTS)
    plain = few + (1000 - PLAIN_SHOTS[0]) * (more - few) / (PLAIN_SHOTS[1] - PLAIN_SHOTS[0])
    row = [result.report["resources"]["qubits"], f"{sparse:.1f}", f"{plain:.0f}", f"{plain / sparse:.0f}"]
    table("Seconds for 1,000 noisy shots of heawood", ["qubits", "sparse", "plain qsim", "ratio"], [row])


def tutte_coxeter(shots=200):
    result = mdqi_cirq.compile("example:tutte_coxeter")
    samples, seconds = timed(mdqi_cirq.sample, result, shots, noise_scale=0.02)
    found = samples.summary()
    lost = [f"{found['approximation'][key]:.2%}" for key in ("dropped", "cut")]
    row = [result.report["resources"]["qubits"], shots, cell(found), *lost, f"{seconds:.0f}"]
    header = ["qubits", "shots", "gain kept, accepted", "dropped", "cut", "seconds"]
    table("tutte_coxeter at a noise scale of 0.02", header, [row])


if __name__ == "__main__":
    parts = {part.__name__: part for part in (agreement, predictions, heawood, tutte_coxeter)}
    for name in sys.argv[1:2] or parts:
        parts[name](*map(int, sys.argv[2:]))
