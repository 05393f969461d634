"""A compiled program, and the folder that it is saved in."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pydantic
from numpy.typing import ArrayLike

from ..compiler.arithmetic import field
from ..compiler.compilation import Compilation
from ..compiler.errors import InputError
from ..compiler.target import Target
from ..formats import device_file, program_file
from ..formats.atomic import write_files
from ..formats.documents import read_document
from ..formats.schema import check_format, parse
from ..problems.arguments import symbols
from ..problems.problem import Problem
from .report import FORMAT, Report

if TYPE_CHECKING:
    import cirq

CIRCUIT_FILE, QASM_FILE, REPORT_FILE = "circuit.json", "circuit.qasm", "report.json"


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
        folder, texts = Path(folder), {}
        if self.circuit is not None:
            from ..formats import circuit_file, qasm  # these import Cirq

            texts = {CIRCUIT_FILE: circuit_file.to_json(self.circuit), QASM_FILE: qasm.to_qasm(self.circuit)}
        elif os.path.exists(folder / CIRCUIT_FILE):
            cause = "it holds a compiled circuit, which needs the report that is there"
            raise InputError(str(folder), cause, "Write this report to another folder")
        write_files(folder, {**texts, REPORT_FILE: report_text(self.report)})


def report_text(report: Report) -> str:
    return _indented(report, "\n") + "\n"


def _indented(value: object, newline: str) -> str:
    """JSON with a line for each key, but not for each entry of a matrix."""
    inner = newline + " "
    if isinstance(value, dict) and value:
        items = (f"{json.dumps(key)}: {_indented(item, inner)}" for key, item in value.items())
        return "{" + inner + f",{inner}".join(items) + newline + "}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[" + inner + f",{inner}".join(map(json.dumps, value)) + newline + "]"
    return json.dumps(value)


class _Readout(pydantic.BaseModel):
    matrix: list[list[int]]
    offset: list[int]


class _Prediction(pydantic.BaseModel):
    expectation: float
    exact: bool


class _Saved(pydantic.BaseModel):
    """The keys that validation reads. All others are kept as they are."""

    program: dict[str, Any]
    device: dict[str, Any]
    resources: dict[str, int]
    readout: _Readout
    prediction: _Prediction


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
            "this is the report of an estimate, with no circuit",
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
    if problem.degree is None or problem.degree > problem.constraints:
        raise InputError("program.degree", "it is missing or too large", "Compile again")
    matrix, offset = saved.readout.matrix, saved.readout.offset
    if not len(matrix) == len(offset) == problem.variables or len(set(map(len, matrix))) != 1:
        raise InputError(
            "readout", "it needs an equally long row and an offset for each variable", "Compile again"
        )
    for key, values in (("matrix", matrix), ("offset", offset)):
        report["readout"][key] = symbols(f"readout.{key}", values, problem.p).tolist()
    report["prediction"] |= saved.prediction.model_dump()
    return problem, device
