import csv
import dataclasses
import json
from pathlib import Path

import cirq
import cirq_google
import numpy as np
import pytest
import qsimcirq
from cirq_google.engine import virtual_engine_factory

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.sampling.calibrated import calibration_for, with_stock_gates
from mdqi_cirq.sampling.draw import noise_free
from mdqi_cirq.sampling.trajectories import with_noise
from mdqi_cirq.validation.verdict import examine
from support import compiled
from support_noise import density_matrix, exact_figures, stock_noise, stock_properties

pytestmark = pytest.mark.usefixtures("shared_passes")

STORED = Path(__file__).parents[1] / "reports"


def reopened(result, folder):
    result.save(folder)
    return mdqi_cirq.load_result(folder)


def noisy_state(result, scale):
    circuit = with_stock_gates(result.circuit, result.device.gate)
    return density_matrix(with_noise(circuit, calibration_for(circuit, result.device), scale))


def near(figure, value):
    """Within about four standard errors, or within rounding if all shots score the same."""
    return abs(figure["value"] - value) < max(np.ptp(figure["interval"]), 1e-12)


@pytest.mark.parametrize(
    ("device", "gate"),
    [
        ("willow_pink", "cz"),
        ("weber", "sqrt_iswap"),
        ("weber", "syc"),
        ("rainbow", "sqrt_iswap"),
        ("rainbow", "syc"),
    ],
)
def test_a_saved_circuit_gets_exactly_the_stock_noise(device, gate, tmp_path):
    result = compiled("ring5", device, gate=gate)
    wanted = density_matrix(stock_noise(result.circuit, device))
    assert abs(noisy_state(reopened(result, tmp_path), 1.0) - wanted).max() < 1e-9


@pytest.mark.parametrize(
    ("name", "least"),
    [
        pytest.param("cube", 0.78, marks=pytest.mark.large),
        pytest.param("hamming8", 0.78, marks=pytest.mark.large),
        ("ring6", 0.70),
    ],
)
def test_plain_qsim_with_willows_model_keeps_the_gain(name, least, tmp_path):
    (result := compiled(name)).save(tmp_path)
    model = cirq_google.NoiseModelFromGoogleNoiseProperties(stock_properties("willow_pink"))
    shots = qsimcirq.QSimSimulator(noise=model, seed=1).run(
        cirq.read_json(tmp_path / "circuit.json"), repetitions=2500
    )
    values = result.problem.objective(
        result.assignments(shots.measurements["z"][~shots.measurements["flag"].any(axis=1)])
    )
    assert (
        values.mean() - 2 * values.std() / np.sqrt(len(values))
        > least * result.report["prediction"]["expectation"]
    )


def test_noisy_shots_follow_the_exact_noisy_state():
    result = compiled("ring5", "weber")
    gain, acceptance, _ = exact_figures(result, result.circuit, "weber")
    samples = mdqi_cirq.sample(result, 8000, noisy=True)
    found = samples.summary()
    assert near(found["kept_gain"], gain) and near(found["acceptance"], acceptance)
    assert found["raw"]["value"] < found["mean"] == pytest.approx(samples.values.mean())
    assert (found["shots"], found["accepted"]) == (8000, len(samples.assignments))
    assert result.problem.objective(samples.best) == samples.values.max() == found["top"][0]["value"]
    assert found["top"][0]["count"] == (samples.assignments == samples.best).all(axis=1).sum()
    histogram = found["histogram"]
    for series, mean in (
        ("sampled", found["mean"]),
        ("ideal", result.report["prediction"]["expectation"]),
        ("guessing", 0),
    ):
        assert np.dot(histogram["values"], histogram[series]) == pytest.approx(mean, abs=0.05)


def test_the_loss_grows_in_proportion_to_a_small_noise_scale():
    result = compiled("ring5")
    ideal = noisy_state(result, 1e-9)
    small, double = (1 - np.vdot(ideal, noisy_state(result, scale)).real for scale in (0.05, 0.1))
    assert double / small == pytest.approx(2, rel=0.02)
    assert mdqi_cirq.sample(result, 50, noise_scale=0).summary()["source"] == "ideal"


def test_a_seed_gives_the_same_shots():
    first, again, other = (
        mdqi_cirq.sample(compiled("ring5"), 200, noisy=True, seed=seed).assignments for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_a_failing_decoder_loses_shots_even_without_noise():
    result = compiled("hamming8", degree=2, allow_failures=True)
    wanted = result.report["prediction"]["acceptance"]
    assert near(mdqi_cirq.sample(result, 4000, noise_scale=0).summary()["acceptance"], wanted)
    kept = mdqi_cirq.sample(result, 100).summary()
    assert (kept["accepted"], kept["acceptance"]["value"], kept["raw"]["value"]) == (
        100,
        pytest.approx(wanted, abs=1e-4),
        None,
    )


def test_a_gate_without_calibration_is_an_error():
    result = compiled("ring5", "weber")
    pair = next(op.qubits for op in result.circuit.all_operations() if len(op.qubits) == 2)
    apart = min(result.circuit.all_qubits()), max(result.circuit.all_qubits())
    for extra in (cirq.CZ(*pair), cirq.ISWAP(*pair), cirq.S(pair[0]), cirq.SQRT_ISWAP(*apart)):
        changed = dataclasses.replace(result, circuit=cirq.Circuit(extra) + result.circuit)
        with pytest.raises(mdqi_cirq.InputError, match="weber has no calibration for"):
            mdqi_cirq.sample(changed, noisy=True)
    for device in ("sycamore", "all-to-all"):
        with pytest.raises(mdqi_cirq.InputError, match="free of noise"):
            mdqi_cirq.sample(compiled("ring5", device), noisy=True)


@pytest.mark.parametrize(
    "options",
    [
        {"noise_scale": -1},
        {"noise_scale": np.nan},
        {"noise_scale": "2"},
        {"noise_scale": 1e4},
        {"sampler": "qsim"},
        {"noisy": True, "sampler": cirq.Simulator()},
        {"measured": 3},
    ],
)
def test_a_bad_source_of_shots_is_refused(options):
    with pytest.raises(mdqi_cirq.InputError, match=next(iter(options))):
        mdqi_cirq.sample(compiled("ring5"), **options)


def test_the_largest_noise_scale_that_is_offered_works():
    with pytest.raises(mdqi_cirq.InputError) as refusal:
        mdqi_cirq.sample(compiled("ring5"), noise_scale=1e4)
    assert (
        mdqi_cirq.sample(
            compiled("ring5"), 200, noise_scale=float(refusal.value.remedy.split()[-1])
        ).summary()["mean"]
        < 1
    )


@pytest.mark.parametrize(
    ("device", "gate"), [("willow_pink", "cz"), pytest.param("rainbow", "syc", marks=pytest.mark.large)]
)
def test_the_virtual_engine_samples_a_saved_circuit_and_its_result_is_scored(device, gate, tmp_path):
    made = compiled("ring5", device, gate=gate)
    result, engine = (
        reopened(made, tmp_path),
        virtual_engine_factory.create_default_noisy_quantum_virtual_machine(device, seed=1),
    )
    sampler = engine.get_sampler(device)
    gain, acceptance, _ = exact_figures(made, made.circuit, device)
    found = mdqi_cirq.sample(result, 1500, sampler=sampler).summary()
    assert near(found["kept_gain"], gain) and near(found["acceptance"], acceptance)
    run = sampler.run(made.circuit, repetitions=100)
    cirq.to_json(run, tmp_path / "hardware.json")
    accepted = run.measurements["z"][~run.measurements["flag"].any(axis=1)]
    for measured in (run, [run], tmp_path / "hardware.json"):
        scored = mdqi_cirq.sample(result, measured=measured)
        assert np.array_equal(scored.values, result.problem.objective(result.assignments(accepted)))


@pytest.mark.parametrize(
    ("device", "gate"), [("willow_pink", "cz"), ("weber", "sqrt_iswap"), ("weber", "syc")]
)
def test_what_a_sampler_is_sent_survives_googles_serializer(device, gate, tmp_path):
    class OverTheWire(cirq.Sampler):
        def run_sweep(self, program, params, repetitions=1):
            serializer = cirq_google.CircuitSerializer()
            return cirq.Simulator(seed=0).run_sweep(
                serializer.deserialize(serializer.serialize(program)), params, repetitions
            )

    found = mdqi_cirq.sample(
        reopened(compiled("ring5", device, gate=gate), tmp_path), 3000, sampler=OverTheWire()
    ).summary()
    assert found["accepted"] == 3000 and near(found["kept_gain"], 1)


def test_saved_shots_score_the_same_and_only_for_their_circuit(tmp_path):
    samples = mdqi_cirq.sample(compiled("ring5", "weber", gate="syc"), 300, noisy=True)
    samples.save(tmp_path)
    again = mdqi_cirq.sample(mdqi_cirq.load_result(tmp_path), measured=tmp_path / "shots.json")
    assert np.array_equal(again.values, samples.values)
    assert cirq.read_json(tmp_path / "shots.json").repetitions == 300
    with (tmp_path / "shots.csv").open(newline="") as file:
        assert [
            float(row["objective"]) for row in csv.DictReader(file) if row["accepted"] == "1"
        ] == samples.values.tolist()
    with pytest.raises(mdqi_cirq.InputError, match="another circuit"):
        mdqi_cirq.sample(compiled("ring5"), measured=tmp_path / "shots.json")


def shots_of(result, z, flag):
    return mdqi_cirq.sample(
        result, measured=cirq.ResultDict(measurements={"z": np.array(z), "flag": np.array(flag)})
    )


def test_measured_shots_of_the_wrong_shape_are_refused():
    for z, flag in (([[0] * 5], [[0]]), ([[0, 0, 0, 2]], [[0]]), ([[0] * 4] * 2, [[0]])):
        with pytest.raises(mdqi_cirq.InputError, match="measured"):
            shots_of(compiled("ring5"), z, flag)


def test_no_accepted_shot_is_reported_and_not_an_error(tmp_path):
    samples = shots_of(compiled("ring5"), [[0] * 4] * 3, [[1]] * 3)
    samples.save(tmp_path)
    assert samples.best is None and "No shot was accepted" in (tmp_path / "report.html").read_text("utf-8")


def test_a_symbol_outside_the_field_is_not_accepted():
    result = compiled("opi5", effort=0)
    z_bits = 3 * len(result.report["readout"]["matrix"][0])
    flags = result.report["resources"]["qubits"] - z_bits
    assert shots_of(result, [[0] * z_bits, [1] * z_bits], [[0] * flags] * 2).summary()["accepted"] == 1


def test_a_hamiltonians_best_shot_has_the_lowest_energy():
    samples = mdqi_cirq.sample(compiled("ising_ring6", effort=0), 300, noisy=True)
    assert samples.summary()["best_value"] == samples.values.min()
    assert mdqi_cirq.sample(compiled("five_qubit_code", effort=0), 10).summary()["kept_gain"]["value"] is None


@pytest.mark.parametrize("folder", sorted(STORED.glob("format_1*")), ids=lambda folder: folder.name)
def test_results_of_earlier_releases_are_sampled_and_get_a_page(folder, tmp_path):
    result = mdqi_cirq.load_result(folder)
    calibrated = result.device.name in ("willow_pink", "weber", "rainbow")
    mdqi_cirq.sample(result, 20, noisy=calibrated).save(tmp_path)
    assert "is validated" in (tmp_path / "report.html").read_text("utf-8")


def test_the_command_samples_a_program_and_then_its_folder(tmp_path, capsys):
    def run(*arguments):
        assert app(["sample", *map(str, arguments)], standalone_mode=False) is None
        return capsys.readouterr().out

    assert "beat guessing" in run("example:ring5", "--noisy", "--out", tmp_path)
    saved = json.loads((tmp_path / "report.json").read_text())["samples"]
    scored = json.loads(run(tmp_path, "--measured", tmp_path / "shots.json", "--json"))["samples"]
    assert (scored["source"], scored["postselected"]) == ("measured", saved["postselected"])
    better = json.loads(run(tmp_path, "--noise-scale", 0.1, "--seed", 3, "--json"))["samples"]
    assert better["accepted"] > saved["accepted"]
    (tmp_path / "circuit.json").write_text(
        (tmp_path / "circuit.json").read_text().replace('"x_exponent": 0.5', '"x_exponent": 0.4')
    )
    assert app(["sample", str(tmp_path)], standalone_mode=False) == 1


def test_a_noisy_run_of_days_is_refused_with_the_shots_that_would_do():
    result = compiled("heawood", effort=0)
    size = result.report["resources"]
    most = 10**14 // (size["two_qubit_gates"] << len(result.circuit.all_qubits()))
    with pytest.raises(mdqi_cirq.InputError, match=f"would take days. Give at most {most:,},"):
        mdqi_cirq.sample(result, most + 1, noisy=True, simulator="qsim")


def test_shots_in_format_1_still_open_and_give_their_figures():
    """The folder is what users have on their disks. Never write it again."""
    result = mdqi_cirq.load_result(folder := STORED / "format_1_sampled")
    then, now = result.report["samples"], mdqi_cirq.sample(result, measured=folder / "shots.json").summary()
    assert (now["shots"], now["accepted"]) == (then["shots"], then["accepted"])
    assert now["mean"] == pytest.approx(then["mean"])
    assert result.device.calibration.couplers[(1, 1), (1, 2)].error == 0.02


def test_saved_shots_are_read_as_the_same_assignments(tmp_path):
    """A cut and its mirror image are one syndrome, so a coin decides between them."""
    first = mdqi_cirq.sample(compiled("cube"), 30, noisy=True)
    first.save(tmp_path)
    again = mdqi_cirq.sample(compiled("cube"), measured=tmp_path / "shots.json")
    assert np.array_equal(again.assignments, first.assignments)


@pytest.mark.parametrize(
    ("steps", "shots", "added"), [(1, 100, 49_900), (10**6, 100, 900), (10**8, 50, 150), (10**8, 300, 0)]
)
def test_the_histogram_draws_fewer_ideal_shots_where_they_are_dear(steps, shots, added):
    result, asked = compiled("ring5"), []
    validation, outcome = examine(result, "sparse")

    def draw(count, rng):
        asked.append(count)
        return outcome.draw(count, rng)

    dear = dataclasses.replace(outcome, draw=draw, steps_per_shot=steps)
    histogram = noise_free(result, validation, dear, shots, 0).summary()["histogram"]
    assert sum(asked) == shots + added
    assert histogram["draws"] == {"sampled": shots, "ideal": shots + added, "guessing": 50_000}


@pytest.mark.large
def test_a_large_sparse_state_gets_a_shorter_histogram_that_is_still_right():
    result = compiled("golay24")
    histogram = mdqi_cirq.sample(result, 10).summary()["histogram"]
    values, shares, draws = np.array(histogram["values"]), histogram["ideal"], histogram["draws"]["ideal"]
    assert 1000 < draws < 50_000
    error = np.sqrt(np.cov(values, aweights=shares) / draws)
    assert abs(values @ shares - result.report["prediction"]["expectation"]) < 4 * error


@pytest.mark.parametrize(
    "source",
    [{}, {"noise_scale": 0}, {"noise_scale": 1e-6}, {"sampler": qsimcirq.QSimSimulator(seed=0)}],
    ids=["ideal", "scale 0", "noisy", "qsim as a sampler"],
)
def test_shots_come_in_no_order(source):
    samples = mdqi_cirq.sample(compiled("hamming8", degree=2, allow_failures=True), 1000, **source)
    assert_unordered(samples.assignments)


def test_shots_of_a_sparse_state_come_in_no_order():
    assert_unordered(examine(compiled("hamming8"), "sparse")[1].draw(1000, np.random.default_rng(0)))


def assert_unordered(shots):
    """A shot repeats the one before it no more often than it equals any other."""
    shares = np.unique(shots, axis=0, return_counts=True)[1] / len(shots)
    assert (shots[1:] == shots[:-1]).all(axis=1).mean() < shares @ shares + 0.1


def test_a_samplers_refusal_is_one_line():
    engine = virtual_engine_factory.create_noiseless_virtual_engine_from_device("small", cirq_google.Sycamore)
    with pytest.raises(mdqi_cirq.InputError, match=r"did not run the circuit .*not (supported|on device)"):
        mdqi_cirq.sample(compiled("ring5"), 10, sampler=engine.get_sampler("small"))

    class Wordy(cirq.Sampler):
        def run_sweep(self, program, params, repetitions=1):
            raise RuntimeError(f"too deep:\n{program}")

    with pytest.raises(mdqi_cirq.InputError, match="RuntimeError: too deep") as refusal:
        mdqi_cirq.sample(compiled("ring5"), 10, sampler=Wordy())
    assert "\n" not in str(refusal.value) and len(str(refusal.value)) < 500
