"""Checks a streamed circuit's Fourier stage, and the value gates that paths take on trust, on their own."""

from ..compiler.compilation import Compilation
from ..compiler.ir.builder import Builder
from ..compiler.ir.circuit import Circuit, Op
from .checker import Findings
from .error_terms import ErrorTerms
from .reading import CircuitFault
from .stages.check import check_transforms, run_checks
from .stages.fourier import Transforms
from .stages.layout import Use, whole
from .stages.values import check_values
from .stream_walk import HELPER, VALUE_GATE, checks_values


def check_wide_gates(terms: ErrorTerms, state: Compilation) -> Findings:
    transforms = Transforms(terms.result.problem.p, state.options.rng("transforms"))
    failures, not_checked = run_checks(
        {
            "the gates G_i": lambda: _check_values(terms, state, transforms),
            "the Fourier stage": lambda: _check_fourier(terms, state, transforms),
        }
    )
    if transforms.branches:
        not_checked.append(
            f"the Fourier transform of a symbol, but for {transforms.branches} random branches"
        )
    return Findings(failures, not_checked)


def _check_fourier(terms: ErrorTerms, state: Compilation, transforms: Transforms) -> list[str]:
    p, solution = terms.result.problem.p, state.require_plan().decoding.solution
    if p == 2:  # `measured_bits` has shown what Hadamards make of a syndrome
        if sorted(state.stages[-1].gates()) != [(Op.H, (wire,), 0.0) for wire in sorted(solution)]:
            raise CircuitFault("the gates are not one Hadamard on each wire of the solution")
        return []
    check_transforms(state.stages[-1], solution, p, transforms)
    return []


def _check_values(terms: ErrorTerms, state: Compilation, transforms: Transforms) -> list[str]:
    if checks_values(terms):
        return []
    return check_values(_values_in_place(state), terms.signs, None, transforms, state.options.rng("values"))


def _values_in_place(state: Compilation) -> Circuit:
    """The stream's value gates and their helper, with each gate on a symbol of its own.

    The first gates are those of the kept positions. Any other's is that of the next mark to be recorded.
    """
    stream = next(stage for stage in state.stages if stage.name == "stream")
    code, marks = state.program.code, state.registers["marks"]
    recorded = stream.wires[stream.ops == Op.RECORD, 1] - marks[0]
    positions, k = (
        iter([*state.require_plan().decoding.kept, *recorded[recorded >= 0].tolist()]),
        code.field.width,
    )
    uses = [
        step
        for step in whole(stream).steps()
        if isinstance(step, Use) and step.circuit.name in (VALUE_GATE, HELPER)
    ]
    shared = next((use.wires for use in uses if use.circuit.name == HELPER), ())
    builder = Builder("values", code.wires)
    helper = builder.take(len(shared))
    for use in uses:
        symbol = range(0)
        if use.circuit.name == VALUE_GATE:
            if (position := next(positions, None)) is None:
                raise CircuitFault("there are more value gates than marks")
            symbol = range(position * k, position * k + k)
        if use.wires[len(symbol) :][: len(shared)] != shared:
            raise CircuitFault("they do not share one helper register")
        builder.apply(use.circuit, symbol, helper, inverted=use.inverted)
    return builder.build()
