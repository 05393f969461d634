"""What planning chooses, and the costs by which plans are compared."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from ..constructions.base import STAGES, Construction
from ..constructions.decoding import Decoding
from ..ir.builder import join
from ..ir.circuit import Circuit
from ..ir.counts import cz_count
from ..native.lower import MOST_GATES, used_wires
from ..noise.harm import Stakes, is_xorsat, stakes_of
from ..options import Options
from ..routing.patch import has_room
from ..routing.search import Placement
from ..target import Target


@dataclass(frozen=True, eq=False)
class Plan:
    """A construction with its decoding, and perhaps where they lie on the device."""

    construction: Construction
    decoding: Decoding
    distances: np.ndarray | None = None  # on the device, between the constraints' wires at the start
    placement: Placement | None = None  # a good start for the router
    too_wide: "Plan | None" = None  # one with far fewer gates, which was passed over as it does not fit

    @cached_property
    def size(self) -> int:
        """The two-qubit gates before routing, without those of the Fourier transform."""
        opening = join([*self.construction.dicke(), *self.construction.phases(self.decoding)])
        return self.decoding.two_qubit_gates + cz_count(opening)

    @cached_property
    def width(self) -> int:
        """The qubits that it takes on a device."""
        rest = join(self.after_dicke())
        if cz_count(rest) > MOST_GATES:
            return rest.width
        return len(used_wires(rest) | set(range(self.construction.error_wires)))

    @property
    def widths(self) -> tuple[int, int]:
        """On a device, and with the ancillas that only the logical circuit has."""
        return self.width, max(self.decoding.compute.width, self.decoding.clear.width)

    @property
    def logical(self) -> Circuit:
        """All its stages, as one circuit."""
        stages = (self.construction.stage(name, self.decoding, self.distances) for name in STAGES)
        return join(chain(*stages))

    @property
    def stakes(self) -> Stakes | None:
        """What its gain is made of, where that is known."""
        program = self.construction.program
        return stakes_of(program, self.construction.readout(self.decoding)) if is_xorsat(program) else None

    def fits(self, target: Target) -> bool:
        """Whether it is short enough to be flattened, and the target has room for it."""
        is_short = self.decoding.two_qubit_gates <= MOST_GATES
        return is_short and (target.qubits is None or has_room(target, self.width))

    def after_dicke(self) -> list[Circuit]:
        """The later stages. Signs are one-qubit gates, which routing does not see, so they are left out."""
        phases, *later = (self.construction.stage(name, self.decoding) for name in STAGES[1:])
        return [*filter(cz_count, phases), *chain(*later)]

    def with_options(self, options: Options) -> "Plan":
        return replace(self, construction=replace(self.construction, options=options))
