"""The method "sampled" for a circuit that reuses qubits, in which no stage takes an error as its input."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ..compiler.compilation import Compilation
from ..compiler.constructions.reuse import STREAM, FoldedDecoding
from ..compiler.ir.builder import join
from ..compiler.ir.circuit import Circuit, Op
from .checker import Findings, Undecided
from .folded import check_folding, unfolded
from .given import carriers, polynomial_of, signs_of
from .one_error import check_one_error
from .reading import CircuitFault
from .sampled import decoding_faults, no_decoder
from .stages.check import run_checks
from .stages.layout import wires_with

if TYPE_CHECKING:
    from .pure_state import PureStateChecker


def reuse_findings(checker: "PureStateChecker", state: Compilation) -> Findings:
    decoding = state.require_plan().decoding
    if (stream := next((stage for stage in state.stages if stage.name == STREAM), None)) is None:
        raise no_decoder()
    if isinstance(decoding, FoldedDecoding):
        return _of_folded(checker, state, stream, decoding)
    return _of_one_error(checker, state, stream)


def _of_folded(
    checker: "PureStateChecker", state: Compilation, stream: Circuit, decoding: FoldedDecoding
) -> Findings:
    def folding() -> list[str]:
        check_folding(stream, decoding, state.program.code.wires)
        return ["the syndrome and the decoder on all other errors"]

    failures, not_checked = run_checks({"the stream": folding})
    before, after = unfolded(state, stream, decoding)
    failures += decoding_faults(replace(checker.result, compilation=before), checker.syndrome_forms)
    others = checker.sample_other_stages(after)
    return Findings(failures + others.failures, not_checked + others.not_checked)


def _of_one_error(checker: "PureStateChecker", state: Compilation, stream: Circuit) -> Findings:
    problem, report = checker.result.problem, checker.result.report
    solution = list(state.require_plan().decoding.syndrome.wires)

    def whole_stream() -> list[str]:
        constraints = carriers(problem, report)
        signs = signs_of(constraints)
        polynomial = polynomial_of(problem, 1, abs(constraints.weights), signs, report.get("amplitudes", {}))
        check_one_error(stream, solution, checker.syndrome_forms(state), signs[:, 0], polynomial)
        return []

    def fourier() -> list[str]:
        if not (own := [stage for stage in state.stages if stage.name == "fourier"]):
            raise Undecided("the circuit has no such stage")
        if wires_with(join(own), Op.H) != set(solution) or any(report["readout"]["offset"]):
            raise CircuitFault("the gates are not one Hadamard on each wire of the solution")
        return []

    failures, not_checked = run_checks({"the stream": whole_stream, "the Fourier stage": fourier})
    not_checked += [
        f"the added stage {one.name!r}" for one in state.stages if one.name not in (STREAM, "fourier")
    ]
    return Findings(failures, [*not_checked, "the predicted objective"])
