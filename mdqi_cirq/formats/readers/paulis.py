"""A Hamiltonian from the text of a Pauli sum."""

import itertools

from ...compiler.errors import InputError
from ...phrases import counted
from ...problems.hamiltonian import Hamiltonian
from ...problems.instances import CANCELLED
from ...problems.limits import check_counts, check_entries
from ...problems.matrices import numbered
from ...problems.origin import Origin
from ...problems.terms import MOST_TERMS, merged_terms
from .numbers import read_numbers
from .pauli_text import MOST_LISTED, Term, is_from_qiskit, qubit_names, read_terms
from .source import Source
from .table import Table
from .vectors import inline_numbers


def read_paulis(source: Source) -> Hamiltonian:
    reading, qubits = source.reading, qubit_names(line.partition(" #")[0] for _, line in source.content())
    terms = _terms(source, qubits)
    if not terms or len(terms) > MOST_LISTED:
        cause = f"there are over {MOST_LISTED:,}" if terms else "there are none"
        raise InputError("terms", cause, f"Give from 1 to {MOST_TERMS:,}, such as 0.5 XZI")
    weights = _weights(source, terms)
    strings = _strings(source, terms)
    merged = merged_terms([f"line {term.line}" for term in terms], strings, weights)
    if reading.beta is None and reading.polynomial is None:
        cause = "the file was read as a Pauli sum, which does not say what state is wanted"
        raise InputError("beta", cause, "Give --beta for a Gibbs state, or --polynomial, or another --format")
    if gone := sum(bool(string.strip("I")) for string in strings) - len(merged.strings):
        source.notes.append(f"Merged or dropped {counted(gone, 'term')} that came again or had no weight.")
    names = tuple(qubits) or numbered(len(strings[0]))
    origin = Origin("energy", names, lower_is_better=True, notes=tuple(source.notes))
    polynomial = inline_numbers("polynomial", reading.polynomial)
    state = {"polynomial": polynomial, "beta": reading.beta, "delta": reading.delta}
    return Hamiltonian(merged, name=source.path.stem, origin=origin, **state)


def _terms(source: Source, qubits: dict[str, int]) -> list[Term]:
    """Asking for a state makes any file a Pauli sum, so the fault may lie with that option."""
    reading = source.reading
    try:
        return list(itertools.islice(read_terms(source, qubits), MOST_LISTED + 1))
    except InputError as error:
        if reading.format or (reading.beta is None and reading.polynomial is None):
            raise
        flag = "--polynomial" if reading.beta is None else "--beta"
        remedy = f"{error.remedy}. If the file is no Pauli sum, leave out {flag}"
        raise InputError(error.place, error.cause, remedy) from None


def _weights(source: Source, terms: list[Term]) -> list[float]:
    cells = [term.number or "1" for term in terms]
    sizes = read_numbers(source, cells, lambda index: terms[index].line, semicolons=Table(source).semicolons)
    for term in terms:
        if term.imaginary > CANCELLED * sizes.max():
            raise InputError(f"line {term.line}", "the coefficient is not real", "Give a Hermitian sum")
    return [term.sign * size for term, size in zip(terms, sizes.tolist(), strict=True)]


def _strings(source: Source, terms: list[Term]) -> list[str]:
    """With the letter of qubit 0 first."""
    numbered_width = max((qubit + 1 for term in terms for qubit, _ in term.factors), default=0)
    width = numbered_width or max(1, *(len(term.word) for term in terms))
    check_counts("qubits", variables=width)
    check_entries("terms", len(terms), 2 * width, "bits")
    if numbered_width:
        return [_spelt_out(term, width) for term in terms]
    backwards = source.reading.format == "qiskit" or (
        is_from_qiskit(source.text) and not source.reading.format
    )
    if not source.reading.format:
        end, other = ("last", "pauli") if backwards else ("first", "qiskit")
        source.notes.append(
            f"Each string's {end} letter was taken for qubit 0; --format {other} reverses that."
        )
    return ["I" * width if term.word in ("", "I") else term.word[:: -1 if backwards else 1] for term in terms]


def _spelt_out(term: Term, width: int) -> str:
    if term.word.strip("I"):
        cause = f"{term.word[:20]} has no qubit's number, and other letters have"
        raise InputError(f"line {term.line}", cause, "Write all terms in one way")
    if len(dict(term.factors)) < len(term.factors):
        raise InputError(
            f"line {term.line}", "a qubit comes twice in one term", "Put + or a new line between terms"
        )
    letters = bytearray(b"I" * width)
    for qubit, letter in term.factors:
        letters[qubit] = ord(letter)
    return letters.decode()
