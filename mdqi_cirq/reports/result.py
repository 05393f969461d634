"""A compiled program, and the folder that it is saved in."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pydantic
from numpy.typing import ArrayLike

from ..compiler.arithmetic import field
from ..compiler.compilation import Compilation
from ..compiler.errors import InputError
from ..compiler.target import Target
from ..formats import device_file, program_file
from ..formats.documents import read_document
from ..formats.schema import check_format, parse
from ..problems.arguments import symbols
from ..problems.problem import Problem
from .folder import CIRCUIT_FILE, QASM_FILE, REPORT_FILE, write_report
from .forecast import FORMAT, Report

if TYPE_CHECKING:
    import cirq


@dataclass(frozen=True, eq=False)
class Result:
    """`report` is the content of report.json. `compilation` is the last pass's value, unless loaded."""

    problem: Problem
    device: Target
    report: Report
    circuit: cirq.Circuit | None
    compilation: Compilation | None = None

    def __repr__(self) -> str:
        cost = self.report.get("resources")
        size = f"{cost['qubits']} qubits, {cost['two_qubit_gates']} two-qubit gates" if cost else "no circuit"
        return f"<Result {self.problem.name!r} on {self.device.name}: {size}>"

    def require_circuit(self) -> cirq.Circuit:
        if self.circuit is None:
            raise InputError(
                "result", "it has no circuit", "Use `compile`, and let it run the pass 'schedule'"
            )
        return self.circuit

    def assignments(self, z: ArrayLike) -> np.ndarray:
        """The problem's variables for measured bits of the key `z`: one shot, or one in each row."""
        readout, p, k = self.report["readout"], self.problem.p, field.symbol_width(self.problem.p)
        matrix, bits = np.array(readout["matrix"]), symbols("z", z, 2)
        if bits.shape[-1:] != (width := matrix.shape[1] * k,):
            raise InputError("z", f"the shape is {bits.shape}", f"Give {width} bits for each shot")
        values = bits.reshape(*bits.shape[:-1], matrix.shape[1], k) @ (1 << np.arange(k)[::-1])
        return ((field.multiply(values, matrix.T, p) + readout["offset"]) % p).astype(field.symbol_type(p))

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes report.json, with circuit.json and circuit.qasm if there is a circuit."""
        texts = {}
        if self.circuit is not None:
            from ..formats import circuit_file, qasm  # these import Cirq

            texts = {CIRCUIT_FILE: circuit_file.to_json(self.circuit), QASM_FILE: qasm.to_qasm(self.circuit)}
        write_report(folder, self.report, texts)


class _Readout(pydantic.BaseModel):
    matrix: list[list[int]]
    offset: list[int]


class _Prediction(pydantic.BaseModel):
    expectation: float | None
    exact: bool
    acceptance: float = 1.0


class _Amplitudes(pydantic.BaseModel):
    counts: list[pydantic.FiniteFloat] | None = None
    tilts: list[Annotated[float, pydantic.Field(gt=0, allow_inf_nan=False)]] | None = None


class _Twin(pydantic.BaseModel):
    name: str
    priors: list[Annotated[int, pydantic.Field(ge=0, lt=2**15)]]


class _Failures(pydantic.BaseModel):
    decoder: _Twin


class _Saved(pydantic.BaseModel):
    """The keys that validation reads. All others are kept as they are."""

    program: dict[str, Any]
    device: dict[str, Any]
    resources: dict[str, int]
    readout: _Readout
    prediction: _Prediction
    amplitudes: _Amplitudes = _Amplitudes()
    failures: _Failures | None = None


def load_result(path: str | os.PathLike[str]) -> Result:
    """Opens a saved folder, given by its own path, its report or a circuit file in it."""
    from ..formats.circuit_file import read_circuit  # imports Cirq

    given = Path(path)
    folder = given.parent if given.is_file() else given
    report = read_document(folder / REPORT_FILE)
    try:
        problem, device = _checked(report)
    except InputError as error:
        raise error.within(str(folder / REPORT_FILE)) from None
    circuit = given if given.is_file() and given.name != REPORT_FILE else folder / CIRCUIT_FILE
    return Result(problem, device, report, read_circuit(circuit))


def _checked(report: Report) -> tuple[Problem, Target]:
    check_format(report, FORMAT)
    if "resources" not in report:
        raise InputError(
            "resources",
            "this is the report of an estimate or a prediction, with no circuit",
            "Compile or validate the program itself",
        )
    saved = parse(_Saved, report)
    try:
        problem = program_file.from_document(saved.program, "problem")
    except InputError as error:
        raise error.within("program") from None
    try:
        device = device_file.from_document(saved.device, "device")
    except InputError as error:
        raise error.within("device") from None
    if not isinstance(problem.degree, int) or problem.degree > problem.constraints:
        raise InputError("program.degree", "it is missing or too large", "Compile again")
    matrix, offset = saved.readout.matrix, saved.readout.offset
    if not len(matrix) == len(offset) == problem.variables or len(set(map(len, matrix))) != 1:
        raise InputError(
            "readout", "it needs an equally long row and an offset for each variable", "Compile again"
        )
    for key, values in (("matrix", matrix), ("offset", offset)):
        report["readout"][key] = symbols(f"readout.{key}", values, problem.p).tolist()
    report["prediction"] |= saved.prediction.model_dump(exclude_unset=True)
    _check_choices(saved, problem.constraints, problem.degree)
    return problem, device


def _check_choices(saved: _Saved, constraints: int, degree: int) -> None:
    """The numbers that the compilation chose, and that the promised state rests on."""
    lists: dict[str, tuple[list[Any] | None, int]] = {}
    if saved.amplitudes.tilts is not None:
        lists["amplitudes.tilts"] = saved.amplitudes.tilts, constraints
        lists["amplitudes.counts"] = saved.amplitudes.counts, degree + 1
    if saved.failures:
        lists["failures.decoder.priors"] = saved.failures.decoder.priors, constraints
    for place, (listed, length) in lists.items():
        if len(listed or ()) != length:
            raise InputError(place, f"it needs {length} numbers", "Compile again")
