"""A constrained model, from its file to its results in its own variables and unit."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

import mdqi_cirq as mdqi
from mdqi_cirq.cli.main import app
from mdqi_cirq.reports.findings import findings

CLAUSES = (
    "h 1 2 0\n3 -1 3 0\n2 -2 -3 4 0\n5 -4 0\n1 1 -3 0\n4 2 3 4 0\n2 -1 -2 0\n2 -2 4 0\n3 -3 0\n2 1 4 0\n"
)
MANUAL = (Path(__file__).parents[3] / "docs/models.md").read_text("utf-8")
KNAPSACK = MANUAL.partition("```lp\n")[2].partition("```")[0]
SHOP = (
    "Minimize\n cost: 2 a&b - 3 n + 10\nSubject To\n n - 2 a&b <= 0\nBounds\n -1 <= n <= 2\n"
    "Binary\n a&b\nGeneral\n n\nEnd\n"
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"clauses.wcnf": CLAUSES, "knapsack.lp": KNAPSACK, "shop.lp": SHOP}.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def said(capsys):
    def run(line):
        assert app(line.split(), standalone_mode=False) is None
        return " ".join(capsys.readouterr().out.split())

    return run


@pytest.mark.parametrize(
    ("file", "unit", "optimum"), [("clauses.wcnf", "satisfied weight", 21), ("knapsack.lp", "value", 12)]
)
def test_the_optimum_is_in_the_models_unit_and_the_report_says_who_wins(file, unit, optimum, said):
    origin = json.loads(said(f"predict {file} --json"))["origin"]
    best = origin["rivals"]["optimum"]
    assert (origin["unit"], best["value"], best["feasible"]["best_value"]) == (unit, optimum, optimum)
    summary = said(f"predict {file}")
    assert "DQI has little to offer here: the model's parities have distance 3" in summary
    assert "A classical method wins" in summary


def test_shots_are_judged_by_the_model_when_run_saved_and_sampled_again(said, tmp_path):
    assert "Best feasible of 200 accepted noise-free shots: cost 6 a&b=1, n=2" in said(
        "run shop.lp --device all-to-all --effort 0 --shots 200 --penalty 0.5 --out out"
    )
    summary = said("sample out --shots 500 --out out")
    with (tmp_path / "out/shots.csv").open() as file:
        rows = [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    for row in rows:
        assert row["feasible"] == (row["n"] <= 2 * row["a&b"])
        assert row["cost"] == 2 * row["a&b"] - 3 * row["n"] + 10
        assert row["penalised cost"] == row["cost"] + 0.5 * (1 - row["feasible"])
    costs = [row["cost"] for row in rows if row["feasible"]]
    feasible = json.loads((tmp_path / "out/report.json").read_text())["origin"]["samples"]["feasible"]
    assert 0 < len(costs) < 500
    assert feasible["share"]["value"] == len(costs) / 500
    assert feasible["mean"]["value"] == pytest.approx(sum(costs) / len(costs))
    assert feasible["top"][0] == {"assignment": {"a&b": 1, "n": 2}, "value": 6, "count": costs.count(6)}
    page = (tmp_path / "out/report.html").read_text()
    for text in (summary, page):
        assert f"{len(costs) / 500:.1%} of the accepted shots are feasible" in text
        assert "Best feasible assignments" in text
        assert "so the penalty is too low" in text
    assert "a&amp;b=1, n=2" in page
    samples = mdqi.sample(result := mdqi.load_result("out"), 200)
    assert result.problem.origin.named(samples.best) == {"a&b": 0, "n": 2}
    assert result.problem.origin.named(samples.best_feasible) == {"a&b": 1, "n": 2}


def test_a_model_with_no_feasible_assignment_is_said_to_have_none(tmp_path):
    (tmp_path / "none.wcnf").write_text("h 1 2 0\nh -1 0\nh -2 0\n3 1 0\n")
    samples = mdqi.run("none.wcnf", "all-to-all", effort=0, shots=50).samples
    assert samples.best_feasible is None
    assert findings(samples.report)[:2] == [
        "No accepted shot is feasible.",
        "No assignment meets all the hard constraints: every one was tried.",
    ]


@pytest.mark.parametrize("suffix", ["json", "toml", "yaml"])
def test_a_converted_model_keeps_its_way_back(suffix, said):
    said(f"convert shop.lp --penalty 30 --out shop.{suffix}")
    for problem in (mdqi.load(f"shop.{suffix}"), mdqi.load(f"shop.{suffix}", normalise=True)):
        assert replace(problem.origin, notes=()) == replace(mdqi.load("shop.lp", penalty=30).origin, notes=())


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("ranges", [[0, 1, 1]]),
        ("ranges", [[0, 1, 1], [2, -1, 1]]),
        ("objective", [[1, [3], "product"]]),
        ("objective", [[1, [2], "or"]]),
        ("auxiliary", 4),
    ],
)
def test_a_damaged_model_in_a_program_file_is_refused(key, value, said, tmp_path):
    document = json.loads(said("convert shop.lp"))
    document["origin"]["model"][key] = value
    (tmp_path / "damaged.json").write_text(json.dumps(document))
    with pytest.raises(mdqi.InputError, match=r"damaged\.json: origin"):
        mdqi.load("damaged.json")
