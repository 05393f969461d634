import json
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.formats.device_file import find_device

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("code", [code for page in PAGES for code in blocks(page, "python")], ids=len)
def test_the_python_examples_run(code, tmp_path, monkeypatch):
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    exec(code, {})


def test_the_readmes_commands_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lines = [
        line for block in blocks(PAGES[0], "sh") for line in block.splitlines() if line.startswith("mdqi ")
    ]
    assert len(lines) == 7
    for line in lines:
        command, _, file = line.partition(" > ")
        assert app(shlex.split(command, comments=True)[1:], standalone_mode=False) is None
        (tmp_path / (file or "output")).write_text(capsys.readouterr().out)


def test_the_example_hamiltonian_compiles(tmp_path):
    (text,) = blocks(ROOT / "docs/hamiltonians.md", "toml")
    (tmp_path / "ring.toml").write_text(text)
    assert mdqi_cirq.validate(mdqi_cirq.compile(tmp_path / "ring.toml", effort=0))


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("predictions", "classical method wins"),
        ("hamiltonians", "Energy"),
        ("sampling", "beat guessing"),
        ("sweeps", "8 of 8 tasks"),
    ],
)
def test_the_commands_of_other_pages_run(page, printed, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (block,) = blocks(ROOT / f"docs/{page}.md", "sh")
    for line in block.splitlines():
        assert app(shlex.split(line, comments=True)[1:], standalone_mode=False) is None
        assert printed in capsys.readouterr().out


def test_the_example_calibration_is_compiled_around(tmp_path):
    (text,) = blocks(ROOT / "docs/devices.md", "toml")
    (tmp_path / "lab.toml").write_text(text)
    assert (
        mdqi_cirq.compile("example:cube", tmp_path / "lab.toml").report["noise"]["errors"]["two_qubit_gates"]
        < 0.1
    )


def test_the_figures_are_drawn(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["figures.py", str(tmp_path)])
    runpy.run_path(str(ROOT / "scripts/figures.py"), run_name="__main__")
    shown = re.findall(r"figures/([\w-]+\.png)", (ROOT / "docs/theory.md").read_text("utf-8"))
    assert sorted(shown) == sorted(file.name for file in tmp_path.iterdir())


def test_the_example_of_opi_compiles(tmp_path):
    (text,) = blocks(ROOT / "docs/program-format.md", "yaml")
    (tmp_path / "opi.yaml").write_text(text)
    assert mdqi_cirq.validate(mdqi_cirq.compile(tmp_path / "opi.yaml", "all-to-all", effort=0))


def test_the_example_program_compiles_for_the_example_device(tmp_path):
    for name in ("program-format", "devices"):
        (text,) = blocks(ROOT / "docs" / f"{name}.md", "json")
        (tmp_path / name).write_text(text)
    result = mdqi_cirq.compile(tmp_path / "program-format", find_device(tmp_path / "devices"))
    assert mdqi_cirq.validate(result)
    outputs = (ROOT / "docs/outputs.md").read_text("utf-8")
    report = json.loads(json.dumps(result.report))
    keys = [
        *report,
        *(key for section in ("problem", "resources", "logical", "prediction") for key in report[section]),
    ]
    assert [key for key in keys if f"`{key}`" not in outputs] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
