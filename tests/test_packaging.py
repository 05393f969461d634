import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

import mdqi_cirq

ROOT = Path(__file__).parents[1]
HOMES = {
    "mdqi_cirq": "mdqi_cirq",
    "compiler": "mdqi_cirq/compiler",
    "hardware_profiles": "mdqi_cirq/hardware_profiles",
}
SOURCES = {
    f"{home}/{file.relative_to(ROOT / folder).as_posix()}": file
    for folder, home in HOMES.items()
    for file in (ROOT / folder).rglob("*")
    if file.is_file() and "__pycache__" not in file.parts
}


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    copy = tmp_path_factory.mktemp("source")
    for folder in HOMES:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("setup.cfg", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", copy], check=True, capture_output=True)
    return next(copy.glob("dist/*.whl"))


def test_the_wheel_holds_every_module_and_data_file_under_one_name(wheel):
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == set(SOURCES)


def run_from(folder, *arguments):
    """-S keeps the editable install out, so the package comes from `folder`."""
    path = os.pathsep.join([sysconfig.get_path("purelib"), sysconfig.get_path("platlib")])
    command = [sys.executable, "-S", "-m", "mdqi_cirq", *arguments]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PYTHONPATH": path}, capture_output=True, text=True
    )
    return done.stdout + done.stderr


def lend_kernels(folder):
    """Those that the checkout has built. Numba takes one only if its source is the same."""
    for name, source in SOURCES.items():
        for kernel in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"):
            (cache := (folder / name).with_name("__pycache__")).mkdir(exist_ok=True)
            shutil.copy(kernel, cache)


@pytest.mark.parametrize("is_first_run", [False, pytest.param(True, marks=pytest.mark.large)])
def test_the_wheel_runs_away_from_the_checkout(is_first_run, wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path)
    if not is_first_run:
        lend_kernels(tmp_path)
    assert "Validation on qsim: passed" in run_from(tmp_path, "run", "example:petersen")


def test_python_started_in_the_checkout_finds_the_whole_package():
    assert "willow_pink" in run_from(ROOT, "devices")


def imports_of(prefix):
    """Every module that the sources under `prefix` import, by its full name."""
    found = set()
    for name, file in SOURCES.items():
        nodes = (
            ast.walk(ast.parse(file.read_text("utf-8")))
            if name.startswith(prefix) and name.endswith(".py")
            else ()
        )
        for node in nodes:
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                parents = name.split("/")[: -node.level] if node.level else []
                at_top = len(parents) == 1 and node.module is None
                modules = [alias.name for alias in node.names] if at_top else [node.module]
                found |= {".".join(filter(None, [*parents, module])) for module in modules}
    return found


def ours(modules):
    return {".".join(module.split(".")[1:]) for module in modules if module.startswith("mdqi_cirq")}


def test_imports_run_one_way():
    assert {module.split(".")[0] for module in ours(imports_of("mdqi_cirq/compiler"))} == {"compiler"}
    assert {m.split(".")[0] for m in ours(imports_of("mdqi_cirq/hardware_profiles"))} <= {
        "compiler",
        "hardware_profiles",
    }
    assert not imports_of("mdqi_cirq/compiler") & {"qsimcirq", "typer", "rich", "json", "pathlib"}


def test_the_front_ends_layers_are_in_the_order_that_the_manual_gives():
    (line,) = (
        line for line in (ROOT / "docs/architecture.md").read_text("utf-8").splitlines() if "cli →" in line
    )
    layers = [*line.strip().split(" → "), "hardware_profiles", "compiler", "version"]
    present = {name.split("/")[1].removesuffix(".py") for name in SOURCES}
    assert present - {"__init__", "__main__", "py.typed", "examples"} == set(layers)
    for index, layer in enumerate(layers):
        used = {module.split(".")[0] for module in ours(imports_of(f"mdqi_cirq/{layer}"))}
        assert used <= set(layers[index:]), layer


def test_the_validator_takes_no_mathematics_from_the_compiler():
    parts = [
        f"validation/{part}"
        for part in (
            "definition",
            "reading",
            "dense",
            "sparse",
            "symbols",
            "choice",
            "verdict",
            "polynomials",
        )
    ]
    modules = set().union(
        *(imports_of(f"mdqi_cirq/{part}") for part in [*parts, "theory/layers", "theory/amplitudes"])
    )
    assert {m for m in ours(modules) if m.startswith("compiler")} == {
        "compiler.errors",
        "compiler.frozen",
        "compiler.kernels",
        "compiler.parallel",
        "compiler.program",  # the types of the amplitudes
        "compiler.target",
    }


def test_the_checks_of_the_stages_take_only_circuits_from_the_compiler():
    assert {m for m in ours(imports_of("mdqi_cirq/validation/stages")) if m.startswith("compiler")} == {
        "compiler.compilation",
        "compiler.ir.builder",
        "compiler.ir.circuit",
        "compiler.kernels",
    }


def test_the_checks_of_a_hamiltonian_take_only_circuits_from_the_compiler():
    taken = {
        m
        for m in ours(imports_of("mdqi_cirq/validation/hamiltonian"))
        if m.startswith(("compiler", "theory"))
    }
    assert {m for m in taken if not m.startswith("compiler.ir.")} == {
        "compiler.compilation",
        "compiler.errors",
    }


def test_every_public_name_exists():
    assert all(getattr(mdqi_cirq, name) is not None for name in mdqi_cirq.__all__)
    assert not hasattr(mdqi_cirq, "nothing")
