"""Runs the examples in docstrings.

pytest's own --doctest-modules would import compiler/ and hardware_profiles/ under their folders' names,
where their relative imports fail. So this walks the package as it is installed.
"""

import doctest
import importlib
from pathlib import Path

import pytest

pytestmark = pytest.mark.usefixtures("shared_passes")

ROOT = Path(__file__).parents[1]
PACKAGES = {
    "mdqi_cirq": "mdqi_cirq",
    "compiler": "mdqi_cirq.compiler",
    "hardware_profiles": "mdqi_cirq.hardware_profiles",
}


def modules_with_examples():
    for folder, package in PACKAGES.items():
        for file in sorted((ROOT / folder).rglob("*.py")):
            if ">>> " in file.read_text("utf-8"):
                parts = file.relative_to(ROOT / folder).with_suffix("").parts
                yield ".".join([package, *parts]).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_in_docstrings_run(name, tmp_path, monkeypatch, in_this_process):
    monkeypatch.chdir(tmp_path)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.testmod(importlib.import_module(name), optionflags=flags, verbose=False)
    assert attempted > 0
    assert failed == 0
