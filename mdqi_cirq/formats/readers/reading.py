"""The options that say how to read an input. This module loads nothing slow, so that `--help` is quick."""

from dataclasses import dataclass
from typing import Any

from ...compiler.errors import InputError

FORMATS = (
    "program",
    "maxcut",
    "metis",
    "qubo",
    "qubo-terms",
    "ising",
    "hubo",
    "xor",
    "cnf",
    "wcnf",
    "lp",
    "opb",
    "alist",
    "matrix",
    "pauli",
    "qiskit",
)

_WORDS = {
    "format": FORMATS,
    "constraints": ("rows", "columns"),
    "goal": ("min", "max"),
    "decimal": ("point", "comma"),
}
MATRIX, MODEL, PAULIS = "a parity-check matrix", "a QUBO or Ising model", "a Pauli sum"
CLAUSES, POLYNOMIAL, CONSTRAINED = "clauses", "a polynomial", "a constrained model"
_ONLY_FOR: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(["weights", "targets", "constraints", "circulant"], (MATRIX,)),
    **dict.fromkeys(["beta", "delta", "polynomial"], (PAULIS,)),
    "goal": (MODEL, POLYNOMIAL, CONSTRAINED),
    "penalty": (CLAUSES, CONSTRAINED),
}


@dataclass(frozen=True, eq=False)
class Reading:
    """The keyword arguments of `load`. None leaves a choice to the file."""

    format: str | None = None
    weights: Any = None
    targets: Any = None
    seed: int = 0
    constraints: str | None = None
    goal: str | None = None
    beta: float | None = None
    delta: float | None = None
    polynomial: Any = None
    encoding: str | None = None
    decimal: str | None = None
    circulant: int | None = None
    part: Any = None  # a name or a number, kept as text
    penalty: Any = None

    def __post_init__(self) -> None:
        for option, words in _WORDS.items():
            if (given := getattr(self, option)) is not None:
                if (word := str(given).strip().lower()) not in words:
                    raise InputError(option, f"found {given!r}", f"Give one of: {', '.join(words)}")
                object.__setattr__(self, option, word)
        if self.part is not None:
            object.__setattr__(self, "part", str(self.part))
        if not isinstance(self.encoding, str | None):
            raise InputError("encoding", f"found {self.encoding!r}", "Name one such as cp1252")

    def allow(self, kind: str) -> None:
        """Refuses each option that this kind of input would ignore."""
        for option, wanted in _ONLY_FOR.items():
            if getattr(self, option) is not None and kind not in wanted:
                cause = f"this is for {' or '.join(wanted)}, and the file was read as {kind}"
                raise InputError(option, cause, "Leave it out, or give --format")
