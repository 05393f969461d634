import json
import re
import runpy
import shlex
import sys
from pathlib import Path

import networkx
import pytest

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.formats.device_file import find_device

pytestmark = pytest.mark.usefixtures("shared_passes")

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs/tutorial.ipynb"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize("code", [code for page in PAGES for code in blocks(page, "python")], ids=len)
def test_the_python_examples_run(code, tmp_path, monkeypatch, in_this_process):
    assert "assert" in code
    monkeypatch.chdir(tmp_path)
    exec(code, {})


@pytest.mark.parametrize("shots", [500, pytest.param(20_000, marks=pytest.mark.large)])
def test_the_readmes_commands_run(shots, tmp_path, monkeypatch, capsys, in_this_process):
    monkeypatch.chdir(tmp_path)
    lines = [
        line for block in blocks(PAGES[0], "sh") for line in block.splitlines() if line.startswith("mdqi ")
    ]
    assert len(lines) == 8
    for line in lines:
        command, _, file = line.replace("--shots 20000", f"--shots {shots}").partition(" > ")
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
def test_the_commands_of_other_pages_run(page, printed, capsys, tmp_path, monkeypatch, in_this_process):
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


@pytest.mark.large
def test_the_figures_are_drawn(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["figures.py", str(tmp_path)])
    runpy.run_path(str(ROOT / "scripts/figures.py"), run_name="__main__")
    text = "".join((ROOT / f"docs/{page}.md").read_text("utf-8") for page in ("concepts", "theory"))
    shown = re.findall(r"figures/([\w-]+\.png)", text)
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


def prose(page):
    """The Markdown of a page or a notebook, without its code blocks."""
    if page.suffix == ".ipynb":
        cells = json.loads(page.read_text("utf-8"))["cells"]
        return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def links(page):
    """The file and the anchor of each link within the project."""
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page.resolve(), anchor


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, TUTORIAL], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert [file for file, _ in links(page) if not file.exists()] == []
    assert [
        (file.name, anchor) for file, anchor in links(page) if anchor and anchor not in anchors(file)
    ] == []


def test_the_readme_lists_every_page():
    listed = re.findall(r"^\| \[.*?\]\(docs/(.*?)\)", prose(PAGES[0]), re.MULTILINE)
    assert sorted(listed) == sorted(page.name for page in [*PAGES[1:], TUTORIAL])


def table_rows(page):
    lines = [line for line in prose(page).splitlines() if line.startswith("| ")]
    return [[cell.strip(" `") for cell in line.split("|")[1:-1]] for line in lines]


def test_the_readmes_results_are_those_of_the_manual():
    def number(cell):
        return int(cell.split()[0].replace(",", ""))

    results = [row for row in table_rows(PAGES[0]) if len(row) == 4 and row[1][0].isdigit()]
    assert len(results) == 6
    for name, ours, textbook, kept in results:
        gates = next(
            row for row in table_rows(ROOT / "docs/benchmarks.md") if row[0] == name and len(row) == 6
        )
        assert number(ours) == number(gates[1])
        assert number(textbook) == min(number(cell) for cell in gates[2:5] if cell[0].isdigit())
        if kept:
            noisy = next(row for row in table_rows(ROOT / "docs/noise.md") if row[:2] == [name, ours])
            assert kept == noisy[4].split()[0]


def test_the_readmes_figures_for_opi_are_those_of_the_benchmarks():
    rows, stated = table_rows(ROOT / "docs/benchmarks.md"), table_rows(PAGES[0])
    wholes = [[cell.split()[0] for cell in row[3:5]] for row in rows if row[:3] == ["4,095", "70", "1"]]
    decoders = []
    for name, (_, qubits) in zip(("narrow", "exact"), wholes, strict=True):
        steps = [cell.replace(",", "") for row in rows if row[0] == name for cell in row[2:] if cell]
        decoders.append([f"{sum(map(int, steps)):,}", qubits])
    assert [row[2:] for row in stated if row[0].startswith("mdqi-cirq")] == [*wholes, *decoders]


def test_the_worked_example_of_the_concepts_has_those_scores():
    ring = networkx.cycle_graph(6)
    ring.edges[0, 1]["weight"] = ring.edges[3, 4]["weight"] = 3
    scores = mdqi_cirq.predict(ring, rivals=False).report["prediction"]
    sentence = f"{scores['univariate']:.2f} by univariate DQI and {scores['expectation']:.2f} by MDQI"
    assert sentence in prose(ROOT / "docs/concepts.md")


@pytest.mark.large
def test_the_tutorial_runs(tmp_path, monkeypatch):
    # These take seconds to import, and every test process reads this file.
    import nbformat
    from jupyter_client import AsyncKernelManager
    from jupyter_client.kernelspec import KernelSpecManager
    from nbclient import NotebookClient

    notebook = nbformat.read(TUTORIAL, as_version=4)
    assert [cell for cell in notebook.cells if cell.get("outputs")] == []
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    # With no folders of kernels to search, "python3" is this interpreter and not one that the user installed.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), ip="127.0.0.1")
    client = NotebookClient(notebook, km=manager, timeout=300)
    client.execute(cwd=str(tmp_path), cleanup_kc=True)
    assert (tmp_path / "out/tutorial/report.html").exists()
