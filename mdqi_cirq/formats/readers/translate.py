"""From an input that is no program file to its normalised problem, through the reader of its format."""

from collections.abc import Callable

from ...compiler.errors import InputError
from ...problems.instances import Instance
from ...problems.problem import Problem, from_instance
from .checks import read_checks
from .clauses import read_clauses
from .drafts import read_algebraic
from .graph_files import graph_file
from .graphs import read_graph
from .models import read_model
from .parts import refuse_unused_part
from .paulis import read_paulis
from .reading import CLAUSES, CONSTRAINED, MATRIX, MODEL, PAULIS, POLYNOMIAL
from .recognise import recognise, refuse_other_formats
from .settings import note_unused_settings
from .source import Source
from .table import Table

_Reader = Callable[[Table, str], Problem]  # is also given the name of the format


def translate(source: Source) -> Problem:
    table = Table(source)
    if "\0" in source.text:
        cause = "the file is not text, nor a NumPy array or an .xlsx workbook"
        raise InputError("line 1", cause, "Give a format of docs/inputs.md")
    refuse_other_formats(source)
    name = source.reading.format or recognise(table)
    _check_format(source, name)
    kind, reader = _READERS[name]
    source.reading.allow(kind)
    if kind not in (MODEL, POLYNOMIAL) and not graph_file(source):
        note_unused_settings(source)
    problem = reader(table, name)
    refuse_unused_part(source)
    return problem


def _check_format(source: Source, name: str) -> None:
    if source.is_array and name not in ("matrix", "maxcut", "qubo", "qubo-terms", "ising"):
        raise InputError("format", f"an array cannot be {name}", "Give matrix, maxcut, qubo or ising")
    if name != "maxcut" and (kind := graph_file(source)):
        raise InputError("format", f"the file is {kind.name}, which cannot be {name}", "Leave it out")


def _normalising(read: Callable[[Table, str], Instance]) -> _Reader:
    def reader(table: Table, name: str) -> Problem:
        instance = read(table, name)
        return from_instance(instance.noted(table.source.notes), name=table.source.path.stem)

    return reader


def _clauses(table: Table, name: str) -> Instance:
    return read_clauses(table.source)


def _paulis(table: Table, name: str) -> Problem:
    return read_paulis(table.source)


_READERS: dict[str, tuple[str, _Reader]] = {
    **dict.fromkeys(["maxcut", "metis"], ("a graph", _normalising(read_graph))),
    **dict.fromkeys(["qubo", "qubo-terms", "ising"], (MODEL, _normalising(read_model))),
    **dict.fromkeys(["xor", "cnf", "wcnf"], (CLAUSES, _normalising(_clauses))),
    "hubo": (POLYNOMIAL, _normalising(read_algebraic)),
    **dict.fromkeys(["lp", "opb"], (CONSTRAINED, _normalising(read_algebraic))),
    **dict.fromkeys(["alist", "matrix"], (MATRIX, read_checks)),
    **dict.fromkeys(["pauli", "qiskit"], (PAULIS, _paulis)),
}
