"""A compiled program, and the folder that it is saved in."""

from __future__ import annotations

import contextlib
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.compilation import Compilation
from ..compiler.errors import InputError, found_type, placed_in
from ..compiler.target import Target
from ..formats.documents import read_document
from ..logical.outline import outline_of, require_compilation
from ..pages.wiring import Wiring, read_wiring
from ..problems.arguments import symbols
from ..problems.problem import Problem
from ..report_schema import Report
from ..reports.device import with_run_warnings
from ..wording import public
from .folder import as_path, write_report
from .names import CIRCUIT_FILE, PAGE_FILE, QASM_FILE, REPORT_FILE
from .saved import checked_report, with_callers_wording

if TYPE_CHECKING:
    import cirq
    from qualtran import Bloq


@dataclass(frozen=True, eq=False)
class Result:
    """What `compile`, `estimate` and `load_result` return. Pass it to `validate` or `sample`.

    Attributes:
        problem: What was compiled, with its degree and amplitudes filled in.
        device: The device that it was compiled for.
        report: All the figures, as a dict with the content of report.json.
        circuit: The device's `cirq.Circuit`. None for an estimate, or if `compile` was stopped early.
        compilation: The compiler's state after its last pass. None after `load_result`.
    """

    problem: Problem
    device: Target
    report: Report
    circuit: cirq.Circuit | None
    compilation: Compilation | None = None
    _saved_wiring: Wiring | None = None

    def __repr__(self) -> str:
        cost = self.report.get("resources")
        size = f"{cost['qubits']} qubits, {cost['two_qubit_gates']} two-qubit gates" if cost else "no circuit"
        return f"<Result {self.problem.name!r} on {self.device.name}: {size}>"

    def require_circuit(self) -> cirq.Circuit:
        if self.circuit is None:
            remedy = "Use `compile` and not `estimate`, and let it run up to the pass 'schedule'"
            raise InputError("result", "it has no circuit for a device", remedy)
        return self.circuit

    @public
    def assignments(self, z: ArrayLike) -> np.ndarray:
        """The problem's variables for measured bits of the key `z`: one shot, or one in each row."""
        readout, field = self.report["readout"], self.problem.field
        matrix, bits = np.array(readout["matrix"]), symbols("z", z, 2)
        digits = field.prime_subfield
        if bits.shape[-1:] != (width := matrix.shape[1] * digits.width,):
            raise InputError("z", f"the shape is {bits.shape}", f"Give {width} bits for each shot")
        found = digits.add(digits.matmul(digits.from_measured(bits), matrix.T), readout["offset"])
        return field.from_digits(found).astype(field.dtype)

    @public
    def logical_circuit(self, stage: str | None = None) -> cirq.Circuit:
        """The circuit that the report's `logical` counts, before it is fitted to a device.

        It has stock gates on named qubits such as `error[3]`. Each subcircuit is built once, and is used
        through `cirq.CircuitOperation`, so nothing is flattened.

        Args:
            stage: The name of one stage in `report["logical"]["stages"]`, or of the pass that makes it.

        Returns:
            The gates of that stage. With no stage named, a moment for each stage, and then the
            measurements `z` and `flag`, with `environment` for a Hamiltonian. `assignments` reads `z`.

        Raises:
            InputError: There is no such stage, or the result was loaded from a folder.
        """
        from ..logical.to_cirq import to_cirq  # imports Cirq

        return to_cirq(outline_of(self.compilation, stage))

    @public
    def bloq(self) -> Bloq:
        """The logical circuit as a Qualtran bloq, which prepares the registers `z` and `flag` from nothing.

        It decomposes into the stages, and those level by level into Qualtran's own gates. A Hamiltonian
        has the register `environment` too.

        Raises:
            InputError: Qualtran is not installed, or the result was loaded from a folder.
        """
        outline = outline_of(self.compilation)
        try:
            import qualtran  # noqa: F401
        except ImportError:
            remedy = 'Run pip install "qualtran>=0.7,<0.8"'
            raise InputError("bloq", "it needs Qualtran, which is not installed", remedy) from None
        from ..logical.bloqs import MDQIBloq

        return MDQIBloq(outline, self.report["logical"]["precision"])

    @public
    def tagged_circuit(self) -> cirq.Circuit:
        """A copy of the device circuit, in which each two-qubit gate is tagged with the name of its stage.

        A gate has several tags where optimisation has merged the work of several stages. A swap goes with
        the gate that follows it. One-qubit gates have no tags, as they are merged and moved across stages.

        Raises:
            InputError: There is no device circuit, the result was loaded from a folder, or a pass of your
                own has replaced the gates.
        """
        from ..logical.device_stages import tagged_by_stage  # imports Cirq

        return tagged_by_stage(require_compilation(self.compilation), self.require_circuit())

    @public
    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes report.json and report.html, with circuit.json and circuit.qasm if there is a circuit."""
        write_report(folder, self.report, self.circuit_texts(), self.circuit, wiring_of(self))

    def circuit_texts(self) -> dict[str, str]:
        if self.circuit is None:
            return {}
        from ..formats import circuit_file, qasm  # these import Cirq

        return {CIRCUIT_FILE: circuit_file.to_json(self.circuit), QASM_FILE: qasm.to_qasm(self.circuit)}

    def _repr_html_(self) -> str:
        from ..pages.report import report_page

        return report_page(self.report, self.circuit, wiring_of(self), whole=False)


def require_result(given: object) -> None:
    """Refuses anything else, and says how to get a result from what a user is likely to pass instead."""
    if isinstance(given, Result):
        return
    if isinstance(getattr(given, "result", None), Result):
        remedy = "Give its `result`"
    elif isinstance(given, str | os.PathLike):
        remedy = "First open a saved folder with `load_result`, or give a program to `compile`"
    else:
        remedy = "Give what `compile` or `load_result` returns"
    raise InputError("result", found_type(given), remedy)


def wiring_of(result: Result) -> Wiring | None:
    """For the drawing of the stages."""
    if result.compilation is not None and result.compilation.stages:
        return Wiring.of(result.compilation)
    return result._saved_wiring


@public
def load_result(path: str | os.PathLike[str]) -> Result:
    """Opens a folder that was saved with a device circuit, to validate, sample or show it again.

    Args:
        path: The folder, its report.json, or a file in it with a circuit in Cirq's JSON.

    Returns:
        A `Result` with the `circuit` and its `report`. A folder does not hold the logical circuit: for
        that, call `estimate` on the result's `problem`.

    Raises:
        InputError: If the folder is missing or damaged, or holds an estimate or a prediction.
    """
    from ..formats.circuit_file import read_circuit  # imports Cirq

    given = as_path("path", path)
    if not os.path.exists(given):
        raise InputError(str(given), "cannot be read: no such file or directory", "Check the path")
    folder = given.parent if given.is_file() else given
    document = read_document(folder / REPORT_FILE)
    with placed_in(folder / REPORT_FILE):
        report, problem, device = checked_report(document)
    circuit = read_circuit(given if given.is_file() and given.name != REPORT_FILE else folder / CIRCUIT_FILE)
    # An earlier release gave no such warnings. Validation rests on no warning, so damage there is no bar.
    with contextlib.suppress(LookupError, TypeError, AttributeError):
        report = with_run_warnings(report, circuit, device)
        report = with_callers_wording(report, device)
    return Result(problem, device, report, circuit, _saved_wiring=read_wiring(folder / PAGE_FILE))
