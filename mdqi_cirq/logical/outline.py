"""The top level of a logical circuit: its registers, its stages and what is measured."""

from dataclasses import dataclass, field, replace

from ..compiler.compilation import Compilation
from ..compiler.constructions.base import STAGES
from ..compiler.constructions.reuse import STREAM
from ..compiler.errors import InputError
from ..compiler.ir.circuit import Circuit
from .subcircuits import Subcircuit, Subcircuits

Wires = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Outline:
    """Each wire is in one of the `registers`. The `measurements` follow the stages, and go by their keys."""

    registers: dict[str, Wires]
    stages: tuple[Circuit, ...]
    measurements: dict[str, Wires]
    subcircuits: Subcircuits = field(default_factory=Subcircuits)

    @property
    def width(self) -> int:
        return sum(map(len, self.registers.values()))

    @property
    def bits(self) -> int:
        """The first wires, which are classical throughout."""
        return max(stage.bits for stage in self.stages)

    def wire_names(self) -> list[str]:
        """In the order of the wires, such as `error[3]`."""
        names = {
            wire: f"{name}[{index}]"
            for name, wires in self.registers.items()
            for index, wire in enumerate(wires)
        }
        return [names[wire] for wire in range(self.width)]

    def registers_of(self, stage: Circuit) -> dict[str, Wires]:
        """Those on which some gate of the stage acts."""
        used = set(self.subcircuits.wires(stage).tolist())
        return {name: wires for name, wires in self.registers.items() if not used.isdisjoint(wires)}

    def distinct_subcircuits(self) -> list[Subcircuit]:
        """The stages and all that they call, each once, and each after all that it calls."""
        return self.subcircuits.below(Subcircuit(stage) for stage in self.stages)


def require_compilation(compilation: Compilation | None) -> Compilation:
    if compilation is None:
        cause = "it was loaded from a folder, which does not hold the logical circuit"
        raise InputError("result", cause, "Call `estimate` or `compile` on `result.problem`")
    return compilation


def outline_of(compilation: Compilation | None, stage: str | None = None) -> Outline:
    """The whole circuit, or one stage of it without measurements."""
    compilation = require_compilation(compilation)
    if compilation.plan is None or not compilation.stages:
        raise InputError("result", "it has no logical circuit", "Let `compile` run up to the pass 'fourier'")
    decoding, registers = compilation.plan.decoding, compilation.registers
    wires = {wire for register in registers.values() for wire in register}
    measurements = {
        "z": decoding.ending.system,
        "environment": decoding.ending.environment,
        "flag": tuple(sorted(wires.difference(decoding.solution, range(compilation.logical.bits)))),
    }
    whole = Outline(registers, compilation.stages, {key: own for key, own in measurements.items() if own})
    if stage is None:
        return whole
    return replace(whole, stages=_stages_named(compilation, stage), measurements={})


def _stages_named(compilation: Compilation, name: str) -> tuple[Circuit, ...]:
    """The stage that the report calls so, or else those that the pass of this name makes."""
    known = [stage.name for stage in compilation.stages]
    wanted = [name]
    if name not in known and name in STAGES:
        plan = compilation.require_plan()
        wanted = [made.name for made in plan.construction.stage(name, plan.decoding, plan.distances)]
        wanted = wanted or [STREAM]  # which does the work of the passes that make nothing
    if found := tuple(stage for stage in compilation.stages if stage.name in wanted):
        return found
    raise InputError("stage", f"there is no stage {name!r}", f"Name one of: {', '.join(known)}")
