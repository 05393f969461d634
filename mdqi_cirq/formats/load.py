"""Opens the file that a user names as a problem."""

import os
from importlib import resources
from pathlib import Path

from numpy.typing import ArrayLike

from ..compiler.errors import InputError
from ..problems.problem import Problem, normalised
from .documents import parse_document
from .program_file import from_document
from .readers.reading import Reading
from .readers.recognise import is_program
from .readers.source import Source, open_source
from .readers.translate import translate
from .text import decode

EXAMPLE_PREFIX = "example:"


def load(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    weights: ArrayLike | os.PathLike[str] | None = None,
    targets: ArrayLike | os.PathLike[str] | None = None,
    seed: int = 0,
    constraints: str | None = None,
    goal: str | None = None,
    beta: float | None = None,
    delta: float | None = None,
    polynomial: ArrayLike | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    normalise: bool = False,
) -> Problem:
    """Reads a program file, the packaged `example:NAME`, or any input of docs/inputs.md.

    The content decides the `format`. A parity-check matrix takes `weights` and `targets`, as numbers or
    a file's path, and `constraints`, which is "rows" or "columns". Without targets, `seed` draws them.
    A QUBO or Ising model takes a `goal`, "min" or "max", and a Pauli sum `beta` and `delta` or a
    `polynomial`. `encoding`, and `decimal` as "point" or "comma", settle what the text leaves open.
    A program file is taken as it stands, unless `normalise` asks for what every other input gets.
    """
    reading = Reading(
        format, weights, targets, seed, constraints, goal, beta, delta, polynomial, encoding, decimal
    )
    given = os.fspath(path)
    file = _example(given.removeprefix(EXAMPLE_PREFIX)) if given.startswith(EXAMPLE_PREFIX) else Path(given)
    if given in example_names() and not file.exists():
        raise InputError(given, "there is no such file", f"For the example, write {EXAMPLE_PREFIX}{given}")
    source = open_source(file, reading)
    document = _document(source) if is_program(source) else None
    try:
        if document is None:
            return translate(source)
        reading.allow("a program file")
        del source  # its text can be large
        problem = from_document(document, file.stem)
        return normalised(problem) if normalise else problem
    except InputError as error:
        raise error.within(given) from None


def _document(source: Source) -> dict[str, object]:
    """A code page is never guessed here, as a program file has no notes in which to say so."""
    try:
        text = decode(source.data, source.path, source.reading.encoding)
    except InputError as error:
        raise InputError(error.place, error.cause, f"{error.remedy}, or name its --encoding") from None
    return parse_document(text, source.path)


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
