"""Opens the file that a user names as a problem."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from pathlib import Path

from numpy.typing import ArrayLike

from ..compiler.errors import InputError, found_type, placed_in
from ..problems.matrices import Graph
from ..problems.models.objects import DimodModel, dimod_kind, from_dimod
from ..problems.problem import Problem, from_instance, normalised, with_notes
from .documents import parse_document
from .program_file import from_document
from .readers.drafts import encode_as_asked
from .readers.opening import open_input
from .readers.parts import refuse_unused_part
from .readers.reading import CONSTRAINED, Reading
from .readers.recognise import is_program, refuse_other_documents
from .readers.source import Source
from .readers.translate import translate
from .text import decode, first_foreign, warn

EXAMPLE_PREFIX = "example:"


def load(
    path: str | os.PathLike[str] | Graph | DimodModel,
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
    circulant: int | None = None,
    part: int | str | None = None,
    penalty: float | None = None,
) -> Problem:
    """Reads a program file, the packaged `example:NAME`, or any input of docs/inputs.md.

    The content decides the `format`. A parity-check matrix takes `weights` and `targets`, as numbers or
    a file's path, and `constraints`, which is "rows" or "columns". Without targets, `seed` draws them.
    The base matrix of a quasi-cyclic code also takes the size of a `circulant`. Of a file with several
    sheets, arrays, graphs or problems, `part` chooses one, by its name or its number from 1.
    A model takes a `goal`, "min" or "max", and a `penalty` for its hard constraints. A Pauli sum takes
    `beta` and `delta` or a `polynomial`.
    `encoding`, and `decimal` as "point" or "comma", settle what the text leaves open.
    A program file is taken as it stands, unless `normalise` asks for what every other input gets.
    """
    reading = Reading(
        format,
        weights,
        targets,
        seed,
        constraints,
        goal,
        beta,
        delta,
        polynomial,
        encoding,
        decimal,
        circulant,
        part,
        penalty,
    )
    if not isinstance(path, str | os.PathLike):
        return _from_object(path, reading)
    source = open_input(_file(given := os.fspath(path)), reading)
    if not is_program(source):
        with placed_in(given):
            return translate(source)
    with _naming_a_guess(source.guessed, first_foreign(source.text)[0] if source.guessed else 0):
        with placed_in(given):
            refuse_unused_part(source)
        document, name, notes = _document(source), source.path.stem, source.notes
        del source  # its text can be large
        with placed_in(given):
            reading.allow("a program file")
            refuse_other_documents(document)
            problem = from_document(document, name)
            problem = normalised(problem) if normalise else problem
    return _noted(problem, given, notes)


def _from_object(given: object, reading: Reading) -> Problem:
    if isinstance(given, Graph):
        if reading.format not in (None, "maxcut"):
            raise InputError("format", f"a networkx graph cannot be {reading.format}", "Leave it out")
        if reading.part is not None:
            raise InputError("part", "a networkx graph has no parts to choose from", "Leave it out")
        reading.allow("a graph")
        return Problem.maxcut(given, name=getattr(given, "name", "") or "graph")
    if kind := dimod_kind(given):
        if unused := [option for option in ("format", "part") if getattr(reading, option) is not None]:
            raise InputError(unused[0], f"this is for files, and not for a {kind}", "Leave it out")
        reading.allow(CONSTRAINED)
        return from_instance(encode_as_asked(from_dimod(given), reading), name="model")
    remedy = "Give a Problem, a Hamiltonian with its polynomial or beta, a networkx graph, or a file's path"
    if hasattr(given, "shape") or isinstance(given, list | tuple):
        remedy = (
            "Say what the matrix is, with Problem.maxcut, Problem.qubo, Problem.ising or "
            "Problem.parity_checks, or give Problem its rows and targets"
        )
    elif isinstance(given, dict):
        remedy = "For a polynomial's terms, use Problem.hubo"
    raise InputError("program", found_type(given), remedy)


def _file(given: str) -> Path:
    if given in example_names() and not Path(given).exists():
        raise InputError(given, "there is no such file", f"For the example, write {EXAMPLE_PREFIX}{given}")
    return _example(given.removeprefix(EXAMPLE_PREFIX)) if given.startswith(EXAMPLE_PREFIX) else Path(given)


@contextmanager
def _naming_a_guess(guessed: str | None, line: int) -> Iterator[None]:
    """A wrong code page can be the cause of what else is wrong with a program file."""
    try:
        yield
    except InputError as error:
        if not guessed:
            raise
        also = f"See also line {line}: the text is not valid UTF-8, and was read as {guessed}"
        raise InputError(error.place, error.cause, f"{error.remedy}. {also}") from None


def _document(source: Source) -> dict[str, object]:
    """From the text as it stands, as the source's has been tidied."""
    text = decode(source.data, source.path, source.reading.encoding or source.guessed)
    return parse_document(text, source.path)


def _noted(problem: Problem, given: str, notes: list[str]) -> Problem:
    if problem.origin is None:
        for note in notes:
            warn(given, note)
    elif notes:
        return with_notes(problem, notes)
    return problem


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
