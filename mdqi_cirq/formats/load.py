"""Opens the file that a user names as a problem."""

import os
from importlib import resources
from pathlib import Path

from ..compiler.errors import InputError
from ..problems.problem import Problem
from .documents import read_document
from .program_file import from_document

EXAMPLE_PREFIX = "example:"


def load(path: str | os.PathLike[str]) -> Problem:
    """Reads a program file in JSON, TOML or YAML, or the packaged `example:NAME`."""
    source = os.fspath(path)
    file = (
        _example(source.removeprefix(EXAMPLE_PREFIX)) if source.startswith(EXAMPLE_PREFIX) else Path(source)
    )
    if source in example_names() and not file.exists():
        raise InputError(source, "there is no such file", f"For the example, write {EXAMPLE_PREFIX}{source}")
    document = read_document(file)
    try:
        return from_document(document, file.stem)
    except InputError as error:
        raise error.within(source) from None


def example_names() -> list[str]:
    return sorted(file.stem for file in _examples().glob("*.json"))


def _examples() -> Path:
    return Path(str(resources.files("mdqi_cirq.examples")))


def _example(name: str) -> Path:
    if name not in example_names():
        raise InputError(
            EXAMPLE_PREFIX + name, "there is no such example", f"Use one of: {', '.join(example_names())}"
        )
    return _examples() / f"{name}.json"
