"""Reads Pauli terms, and merges them into distinct strings with their net weights."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..compiler.errors import InputError
from .limits import CANCELLED, WEIGHT_RANGE, check_entries

MOST_TERMS = 10_000


@dataclass(frozen=True, eq=False)
class Terms:
    """H = constant + Σ weights[i] · strings[i]. The strings differ, and none is all I."""

    strings: tuple[str, ...]
    weights: np.ndarray
    constant: float
    rows: np.ndarray  # the strings as bits


def merged_terms(places: Sequence[str], texts: Sequence[Any], weights: Iterable[float]) -> Terms:
    """`places` names each term in errors. A text may start with a sign."""
    parts = defaultdict[str, list[float]](list)
    for place, text, weight in zip(places, texts, weights, strict=True):
        sign, string = _parsed(place, text)
        if len(string) != (qubits := len(next(iter(parts), string))):
            cause = f"it has {len(string)} letters, and the first term has {qubits}"
            raise InputError(place, cause, "Give a letter for each qubit, with I where the term does not act")
        if not abs(weight) <= (largest := WEIGHT_RANGE[1]):
            raise InputError(place, f"its weight is {weight}", f"Give a number of size {largest:g} at most")
        parts[string].append(sign * weight)
    net = {
        string: total
        for string, listed in parts.items()
        if abs(total := math.fsum(listed)) > CANCELLED * sum(map(abs, listed))
    }
    constant = net.pop("I" * len(next(iter(parts), "")), 0.0)
    if not net:
        raise InputError("terms", "none is left but the identity", "Give a term with X, Y or Z, and a weight")
    if len(net) > MOST_TERMS:
        raise InputError("terms", f"there are {len(net):,}", f"Give at most {MOST_TERMS:,}")
    strings = tuple(net)
    check_entries("terms", len(strings), 2 * len(strings[0]), "bits")
    letters = np.frombuffer("".join(strings).encode(), "S1").reshape(len(strings), -1)
    rows = np.hstack([np.isin(letters, (letter, b"Y")) for letter in (b"Z", b"X")]).astype(np.uint8)
    return Terms(strings, np.array(list(net.values())), constant, rows)


def _parsed(place: str, text: Any) -> tuple[int, str]:
    compact = "".join(text.split()).upper().replace("−", "-") if isinstance(text, str) else ""
    if not (match := re.fullmatch(r"([+-]?)([IXYZ]+)", compact)):
        raise InputError(
            place, f"{_short(repr(text))} is not a Pauli string", "Use the letters I, X, Y and Z"
        )
    return -1 if match[1] == "-" else 1, match[2]


def _short(text: str) -> str:
    return text if len(text) <= 60 else f"{text[:60]}..."


def from_cirq(paulis: Any, qubits: Sequence[Any] | None) -> tuple[list[str], list[float]]:
    """The strings and coefficients of a `cirq.PauliSum`, a `cirq.PauliString`, or a list of such strings."""
    import cirq

    terms = list(paulis) if isinstance(paulis, list | tuple | cirq.PauliSum) else [paulis]
    for term in terms:
        if not isinstance(term, cirq.PauliString):
            cause = f"found a {type(term).__name__.lstrip('_')}, which is not a Pauli string on qubits"
            raise InputError("terms", cause, "Give a cirq.PauliSum, or a list of cirq.PauliString")
        value = term.coefficient
        if not isinstance(value, int | float | complex) or abs(value.imag) > CANCELLED * abs(value):
            raise InputError("terms", f"{term} has no real coefficient", "Give a Hermitian sum")
    used = {qubit for term in terms for qubit in term.qubits}
    order = sorted(used) if qubits is None else list(qubits) if isinstance(qubits, Iterable) else [qubits]
    if not all(isinstance(qubit, cirq.Qid) for qubit in order):
        raise InputError("qubits", f"found {_short(repr(qubits))}", "Give a list of Cirq's qubits")
    if len(set(order)) < len(order) or not set(order) >= used:
        raise InputError("qubits", "one is missing or repeated", "List every qubit of the terms once")
    texts = ["".join(str(term.get(qubit, "I")) for qubit in order) or "I" for term in terms]
    return texts, [complex(term.coefficient).real for term in terms]
