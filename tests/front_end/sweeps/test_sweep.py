import contextlib
import csv
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import cirq
import cirq_google
import psutil
import pytest

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.sweeps import local
from support import compiled

pytestmark = pytest.mark.usefixtures("shared_passes")

GRID = {"degrees": [1, 2, 3], "seeds": [1], "noise_scales": [0.5, 2], "shots": 200, "effort": 0}
FLAGS = [
    "example:ring5",
    "--degree",
    "1-3",
    "--seed",
    "1",
    "--noise-scale",
    "0.5",
    "--noise-scale",
    "2",
    "--shots",
    "200",
    "--effort",
    "0",
]


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    return mdqi_cirq.sweep("example:ring5", folder, **GRID, workers=2), folder


def until(condition):
    deadline = time.monotonic() + 600
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def results(folder):
    return {
        file.name: file.stat().st_mtime_ns
        for file in folder.glob("results/*.json")
        if '"ok"' in file.read_text()
    }


def with_flags(file):
    """The bytes of a table, with a failed task's advice as the command line words it."""
    text = file.read_bytes().replace(b"`degrees=2`", b"--degree 2")
    return text.replace(b"`allow_failures=True`", b"--allow-failures")


def same_table(folder, other):
    return all(with_flags(folder / name) == with_flags(other / name) for name in ("sweep.csv", "sweep.json"))


def test_a_row_has_what_the_functions_give_and_a_failure_stops_nothing(reference):
    done, folder = reference
    assert [row["status"] for row in done.rows] == ["ok"] * 4 + ["failed"] * 2
    assert all("no decoder can correct 3 errors" in row["error"] for row in done.failed)
    result = compiled("ring5", degree=2, seed=1, effort=0)
    samples = mdqi_cirq.sample(result, 200, seed=1, noise_scale=2).summary()
    wanted = {
        "degree": 2,
        "seed": 1,
        "noise_scale": 2,
        "fidelity": result.report["noise"]["fidelity"],
        "mean": samples["mean"],
        "accepted": samples["accepted"],
    }
    assert {key: done.rows[3][key] for key in wanted} == wanted
    assert json.loads((folder / "sweep.json").read_text()) == {"format": 1, "rows": done.rows}
    with (folder / "sweep.csv").open(newline="") as file:
        assert [float(row["mean"] or 0) for row in csv.DictReader(file)] == [
            row["mean"] or 0 for row in done.rows
        ]
    assert (folder / "sweep.html").read_text("utf-8").count("<svg") == 5 == done._repr_html_().count("<svg")


def test_a_killed_sweep_resumes_with_nothing_lost_or_doubled(reference, tmp_path, capsys, in_this_process):
    arguments = ["sweep", *FLAGS, "--workers", "1", "--out", str(tmp_path)]
    with subprocess.Popen([sys.executable, "-m", "mdqi_cirq", *arguments]) as process:
        until(lambda: len(results(tmp_path)) >= 2)
        children = psutil.Process(process.pid).children()
        assert sum("mdqi_cirq.sweeps.work" in child.cmdline() for child in children) == 1
        process.kill()
    until(lambda: all(not one.is_running() or one.status() == psutil.STATUS_ZOMBIE for one in children))
    kept = results(tmp_path)
    assert len(kept) < 4 and not (tmp_path / "sweep.csv").exists()
    (tmp_path / "results" / kept.popitem()[0]).write_text('{"format": 1, "fig')
    assert app(arguments, standalone_mode=False) == 1
    assert f"4 of 6 tasks are done, {len(kept)} from an earlier run" in capsys.readouterr().out
    assert same_table(tmp_path, reference[1]) and kept.items() <= results(tmp_path).items()


@pytest.mark.large
def test_a_local_worker_that_dies_is_replaced(reference, tmp_path):
    def kill_once(step):
        if step.startswith("sweep: 2 of"):
            (worker,) = [
                child for child in psutil.Process().children() if "mdqi_cirq.sweeps.work" in child.cmdline()
            ]
            worker.kill()

    mdqi_cirq.sweep("example:ring5", tmp_path, **GRID, workers=1, progress=kill_once)
    assert same_table(tmp_path, reference[1])


def test_a_task_that_kills_every_worker_fails(tmp_path, monkeypatch):
    def dying():
        return subprocess.Popen(
            [sys.executable, "-c", "input(); raise SystemExit(9)"], stdin=-1, stdout=-1, text=True
        )

    monkeypatch.setattr(local, "_start", dying)
    done = mdqi_cirq.sweep(["example:ring5", "example:ring6"], tmp_path)
    assert [row["error"].startswith("its worker died twice") for row in done.rows] == [True, True]
    assert app(["sweep", "example:ring5", "--out", str(tmp_path)], standalone_mode=False) == 3


@contextlib.contextmanager
def dask(folder, *arguments):
    on_loopback = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]
    # Dask would otherwise wake 150 times a second to watch itself.
    calm = {
        "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
        "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
    }
    with subprocess.Popen(
        [sys.executable, "-m", "dask", *arguments, *on_loopback],
        cwd=folder,
        env=os.environ | calm,
        stderr=subprocess.DEVNULL,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.large
def test_a_dask_cluster_gives_the_same_table_though_it_loses_a_worker(reference, tmp_path):
    from distributed import Client

    file = tmp_path / "scheduler.json"
    with contextlib.ExitStack() as stack:
        stack.enter_context(dask(tmp_path, "scheduler", "--port", "0", "--scheduler-file", str(file)))
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        options = ("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path))
        workers = [stack.enter_context(dask(tmp_path, *options)) for _ in range(2)]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=300)
        assert (
            app(
                ["sweep", *FLAGS, "--scheduler", address, "--out", str(tmp_path / "whole")],
                standalone_mode=False,
            )
            == 1
        )

        def kill_once(step):
            if step.startswith("sweep: 2 of"):
                workers[0].kill()

        mdqi_cirq.sweep("example:ring5", tmp_path / "lossy", **GRID, scheduler=address, progress=kill_once)
        assert workers[0].poll() is not None
    assert same_table(tmp_path / "whole", reference[1]) and same_table(tmp_path / "lossy", reference[1])


def test_a_changed_program_is_done_again_and_an_unreadable_one_is_a_row(tmp_path, in_this_process):
    rows = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    first, second = (mdqi_cirq.Problem(rows, 1, [1, 1, weight], name="=1+1") for weight in (2, 3))
    assert mdqi_cirq.sweep(first, tmp_path, devices="all-to-all").reused == 0
    done = mdqi_cirq.sweep([first, second, tmp_path / "missing.json"], tmp_path, devices="all-to-all")
    assert (done.reused, [row["status"] for row in done.rows]) == (1, ["ok", "ok", "failed"])
    assert done.rows[0]["expectation"] != done.rows[1]["expectation"]
    with (tmp_path / "sweep.csv").open(newline="") as file:
        assert [row["program"] for row in csv.DictReader(file)][:2] == ["'=1+1 1", "'=1+1 2"]


@pytest.mark.parametrize(
    ("flags", "place"),
    [
        (["--seed", "x"], "--seed"),
        (["--degree", "3-1"], "--degree"),
        (["--noise-scale", "-1"], "--noise-scale"),
        (["--device", "nowhere"], "--device"),
        (["--decoder", "lookup,nothing"], "--decoder"),
        (["--amplitudes", "optimal,flat"], "--amplitudes"),
        (["--workers", "0"], "--workers"),
        (["--seed", "0-999", "--degree", "0-999"], "sweep"),
        (["--scheduler", "nothing://127.0.0.1:1"], "--scheduler"),
    ],
)
def test_a_bad_flag_is_refused_before_any_work(flags, place, tmp_path):
    with pytest.raises(mdqi_cirq.InputError) as refusal:
        app(["sweep", "example:ring5", "--out", str(tmp_path), *flags], standalone_mode=False)
    assert refusal.value.place == place and not list(tmp_path.iterdir())


def test_seeds_are_an_axis(tmp_path, in_this_process, capsys):
    line = "sweep example:ring5 --degree 1 --seed 0,1 --device all-to-all --effort 0 --json --out"
    app([*line.split(), str(tmp_path)], standalone_mode=False)
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert [(row["seed"], row["status"]) for row in rows] == [(0, "ok"), (1, "ok")]


def test_amplitudes_are_an_axis(tmp_path, in_this_process, capsys):
    names = ["optimal", "univariate"]
    app(
        ["sweep", "example:ring6", "--amplitudes", ",".join(names), "--effort", "0", "--out", str(tmp_path)],
        standalone_mode=False,
    )
    assert "univariate" in capsys.readouterr().out
    page = (tmp_path / "sweep.html").read_text("utf-8")
    assert "Score without noise" in page and "ring6, univariate" in page
    table = {"layers": [[0, 0], [1, 0]], "values": [1, 1]}
    done = mdqi_cirq.sweep("example:ring6", tmp_path, amplitudes=[*names, table], effort=0)
    assert done.reused == 2 and not done.failed
    for row, name, choice in zip(done.rows, [*names, "table"], [*names, table], strict=True):
        wanted = mdqi_cirq.predict("example:ring6", amplitudes=choice, rivals=False).expectation
        assert (row["amplitudes"], row["amplitudes_used"]) == (name, name)
        assert row["expectation"] == pytest.approx(wanted)


def test_a_models_row_has_the_feasible_figures_of_its_report(tmp_path, in_this_process, capsys):
    model = tmp_path / "choice.lp"
    model.write_text("min: 10 - 3 a - 2 b - c;\na + b <= 1;\nbin a, b, c;\n")
    line = f"sweep {model} --penalty 1 --noise-scale 0 --shots 200 --effort 0 --out {tmp_path}"
    app(line.split(), standalone_mode=False)
    (row,) = json.loads((tmp_path / "sweep.json").read_text())["rows"]
    result = mdqi_cirq.compile(mdqi_cirq.load(model, penalty=1), effort=0)
    wanted = mdqi_cirq.sample(result, 200, noise_scale=0).report["origin"]["samples"]["feasible"]
    assert 0 < row["feasible"] == wanted["share"]["value"] < 1
    assert [row["feasible_low"], row["feasible_high"]] == wanted["share"]["interval"]
    assert row["feasible_mean"] == wanted["mean"]["value"]
    assert (row["feasible_best"], row["best"]) == (6, 5)  # all three score 4, and pay the penalty
    titles, cells = map(str.split, capsys.readouterr().out.splitlines()[:2])
    assert (titles[-2], cells[-2]) == ("feasible", f"{row['feasible']:.4g}")
    assert "feasible share" in (tmp_path / "sweep.html").read_text("utf-8")


def test_googles_devices_of_one_size_get_a_row_and_a_name_each(tmp_path, in_this_process):
    whole = cirq_google.Sycamore.metadata
    fewer = cirq.GridDeviceMetadata(
        sorted(map(sorted, whole.qubit_pairs))[1:], whole.gateset, all_qubits=whole.qubit_set
    )
    done = mdqi_cirq.sweep(
        "example:ring5", tmp_path, devices=[cirq_google.Sycamore, cirq_google.GridDevice(fewer)], effort=0
    )
    assert [row["device"] for row in done.rows] == ["54-qubit GridDevice 1", "54-qubit GridDevice 2"]
    assert not done.failed


@pytest.fixture
def stored_sweep(tmp_path):
    """The folder is what users have on their disks. Never write it again."""
    shutil.copytree(Path(__file__).parent / "format_1", tmp_path, dirs_exist_ok=True)
    return tmp_path


def resume(folder, **options):
    devices = [folder / "lab.toml"]
    return mdqi_cirq.sweep(
        folder / "roads.csv", folder, devices=devices, noise_scales=[0.5, 1], shots=40, **options
    )


def test_a_sweep_in_format_1_still_resumes(stored_sweep):
    """It was made when the default amplitudes were `optimal`."""
    rows = json.loads((stored_sweep / "sweep.json").read_text())["rows"]
    done = resume(stored_sweep, amplitudes="optimal")
    assert done.reused == 2 and done.rows[0]["feasible"] is None
    assert [list(row.items())[: len(rows[0])] for row in done.rows] == [list(row.items()) for row in rows]


@pytest.mark.parametrize("shift", [0, -0.01])
def test_a_stored_run_serves_the_default_only_if_it_has_todays_score(shift, stored_sweep, in_this_process):
    report = mdqi_cirq.predict(stored_sweep / "roads.csv", rivals=False).report
    score = report["origin"]["prediction"]["expectation"]["value"]
    for file in stored_sweep.glob("results/*.json"):
        document = json.loads(file.read_text())
        document["figures"]["expectation"] = score + shift
        file.write_text(json.dumps(document))
    earlier = results(stored_sweep)
    done = resume(stored_sweep)
    assert done.reused == (0 if shift else 2)
    assert [row["expectation"] for row in done.rows] == pytest.approx([score, score])
    assert earlier.items() <= results(stored_sweep).items()
    assert resume(stored_sweep).reused == 2
