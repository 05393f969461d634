"""The formats that `mdqi export` writes, and how large each comes out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..compiler.compilation import Compilation
from ..compiler.constructions.base import STAGES
from ..compiler.errors import InputError
from ..compiler.ir.counts import count, measures
from ..compiler.planning.toffolis import streamed_plan
from .outline import Outline
from .to_kickmix import has_only_kickmix_gates, to_kickmix
from .to_qasm import to_qasm

FORMAT = 1
_HEADER = f"mdqi-cirq logical circuit format {FORMAT}"


@dataclass(frozen=True)
class Rate:
    """Bytes for each statement, and for each qubit that is handed to a subcircuit."""

    per_statement: int
    per_argument: int


@dataclass(frozen=True)
class ExportFormat:
    """`disk` is for the file, and `memory` for the work of making it. Both err on the high side.

    `size` gives the statements and the arguments. `goal` is what to minimise unless the user says.
    If it `repays_signs`, the stage "decoder" is that of the streamed circuit wherever there is one.
    One that `is_unitary` cannot hold a streamed circuit.
    """

    text: Callable[[Outline], str | Iterable[str]]
    size: Callable[[Outline], tuple[int, int]]
    disk: Rate
    memory: Rate
    goal: str | None = None
    repays_signs: bool = False
    is_unitary: bool = False

    def needs(self, outline: Outline) -> tuple[int, int]:
        """The bytes of disk and of memory, found without writing anything."""
        statements, arguments = self.size(outline)
        disk, memory = (
            rate.per_statement * statements + rate.per_argument * arguments
            for rate in (self.disk, self.memory)
        )
        return disk, memory


def as_streamed(compilation: Compilation) -> Compilation:
    """The same program's streamed circuit, with every position measured. Unchanged if there is none."""
    is_streamed = compilation.logical.bits and not compilation.require_plan().decoding.kept
    if is_streamed or not (plan := streamed_plan(compilation.program, compilation.options)):
        return compilation
    stages = (stage for name in STAGES for stage in plan.construction.stage(name, plan.decoding))
    return replace(compilation, plan=plan, stages=tuple(stages))


def format_named(name: str) -> ExportFormat:
    if name not in _FORMATS:
        raise InputError("--to", f"there is no format {name!r}", f"Name one of: {', '.join(_FORMATS)}")
    return _FORMATS[name]


def _nested_size(outline: Outline) -> tuple[int, int]:
    """The statements and the arguments in a text that defines each subcircuit once."""
    subcircuits = outline.subcircuits
    statements = outline.width  # the measurements
    arguments = 0
    for subcircuit in outline.distinct_subcircuits():
        statements += len(subcircuit.circuit.ops)
        arguments += len(subcircuits.wires(subcircuit.circuit))
        for callee, times in subcircuits.callees(subcircuit).items():
            statements += times
            arguments += times * len(subcircuits.wires(callee.circuit))
    return statements, arguments


def _cirq_json(outline: Outline) -> str:
    import cirq

    from .to_cirq import to_cirq

    return cirq.to_json(to_cirq(outline).with_tags(_HEADER), indent=None, separators=(",", ":")) + "\n"


def _qasm(outline: Outline) -> str:
    if any(map(measures, outline.stages)):
        cause = "this circuit measures inside its subcircuits, which OpenQASM 2 cannot"
        raise InputError("--to", cause, "Use --to cirq, or --to kickmix for the decoder, or --minimise gates")
    return to_qasm(outline, _HEADER)


def _flat_size(outline: Outline) -> tuple[int, int]:
    """An UNAND takes two lines, and there are no more of them than Toffolis and wires."""
    counts = list(map(count, outline.stages))
    return sum(one.gates + one.toffoli for one in counts) + 2 * outline.width, 0


def _kickmix(outline: Outline) -> Iterable[str]:
    for stage in outline.stages:
        if not has_only_kickmix_gates(stage):
            cause = f"kickmix has no Hadamards or rotations, and the stage {stage.name!r} has some"
            raise InputError("--to", cause, "Export --stage decoder, or use --to cirq")
    return to_kickmix(outline, _HEADER)


_FORMATS = {
    "cirq": ExportFormat(_cirq_json, _nested_size, disk=Rate(300, 100), memory=Rate(2000, 400)),
    "qasm": ExportFormat(_qasm, _nested_size, disk=Rate(50, 8), memory=Rate(200, 32), is_unitary=True),
    "kickmix": ExportFormat(
        _kickmix, _flat_size, disk=Rate(24, 0), memory=Rate(4, 0), goal="toffolis", repays_signs=True
    ),
}
