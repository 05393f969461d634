"""Searches for shallow plans: narrow beams try many layouts, and wide ones improve on the best of those."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arithmetic.syndrome import Syndrome
from ...constructions.base import Construction
from ...constructions.decoding import Decoding, Ending
from ...decoders.side_by_side import clear_side_by_side
from ...ir.builder import Builder
from ...noise.frames import coherent_share
from ...noise.hazards import Hazards
from ...parallel import run_trials
from ...routing.parity_network import Network, find_network, lay_out
from ...routing.patch import Patch
from ...routing.search import Placement
from ...routing.weighing import best_patches
from ...target import Target
from ..plan import Plan
from .front import Front, best_front
from .starts import Start, together

# Sizes at effort 1. A network's size is its rotations times its qubits, and the work grows with the square
# of that. Large networks get few searches, and small ones need few.
_FEWEST_SEARCHES, _SEARCH_BUDGET = 6, 100_000_000
_PATCHES = 2
_GATES_PER_ROTATION = 3  # about, in the whole circuit
_LAYOUTS = 3  # annealed for each that is searched
_SEARCHES_PER_FINALIST, _FEWEST_FINALISTS = 6, 2
_NARROW, _MIDDLING, _WIDE = 50, 100, 400  # beams: for each layout, for a better end, and for a finalist


@dataclass(frozen=True, eq=False)
class _Draft:
    """A start, laid out on a patch, and the best network that is known for it."""

    start: Start
    patch: Patch
    hazards: Hazards
    layout: np.ndarray
    network: Network | None = None

    @property
    def loss(self) -> float:
        return self.network.loss if self.network else np.inf

    def searched(self, width: int, rng: np.random.Generator, *, afresh: bool) -> "_Draft":
        parities, known = self.start.parities, None if afresh else self.network
        width = min(width, 4 * self.start.rotations)
        found = replace(
            self, network=find_network(parities, self.patch, self.hazards, self.layout, width, rng, known)
        )
        return found if found.loss <= self.loss else self


def shallow_plans(construction: Construction, starts: list[Start], target: Target) -> list[Plan]:
    """The few that promise to lose least, the best first."""
    if not starts:
        return []
    options, rotations = construction.options, starts[0].rotations
    width = construction.program.code.length
    searches = options.trials(_SEARCH_BUDGET, (rotations * width) ** 2, rotations // 2, _FEWEST_SEARCHES)
    patches = best_patches(target, width, rotations, options)[:_PATCHES]
    each = math.ceil(searches / len(patches))
    drafts = [draft for patch in patches for draft in _laid_out(construction, starts, target, patch, each)]
    drafts = run_trials(
        lambda trial: drafts[trial].searched(_NARROW, options.rng("network", trial), afresh=True),
        range(len(drafts)),
    )
    count = max(options.scaled(_FEWEST_FINALISTS), searches // _SEARCHES_PER_FINALIST)
    finalists = sorted((draft for draft in drafts if draft.network), key=lambda draft: draft.loss)[:count]

    def finish(trial: int) -> tuple[float, Plan]:
        rng = options.rng("better network", trial)
        draft = finalists[trial].searched(_WIDE, rng, afresh=True)
        for _ in range(searches // 2):
            draft = draft.searched(_MIDDLING, rng, afresh=False)
        return _completed(construction, draft, rng)

    found = sorted(run_trials(finish, range(len(finalists))), key=lambda one: one[0])
    return [plan for _, plan in found[: max(2, count // 2)]]


def _laid_out(
    construction: Construction, starts: list[Start], target: Target, patch: Patch, count: int
) -> list[_Draft]:
    """The layouts on this patch that keep closest what belongs together."""
    assert target.calibration is not None
    program, options = construction.program, construction.options
    coherent = coherent_share(len(patch.sites), _GATES_PER_ROTATION * starts[0].rotations, options)
    hazards = Hazards.at(target.calibration, patch.sites, coherent)

    def attempt(trial: int) -> tuple[float, _Draft]:
        start = starts[trial % len(starts)]
        cost, layout = lay_out(patch, together(program, start), options.rng("layout", trial))
        return cost, _Draft(start, patch, hazards, layout)

    tried = sorted(run_trials(attempt, range(_LAYOUTS * count)), key=lambda one: one[0])
    return [draft for _, draft in tried[:count]]


def _completed(construction: Construction, draft: _Draft, rng: np.random.Generator) -> tuple[float, Plan]:
    """The whole plan, with its loss."""
    assert draft.network is not None
    front = best_front(construction, draft.start, Placement(draft.patch, draft.layout), draft.hazards, rng)
    end, decoding = (
        Placement(draft.patch, front.layout, at_end=True),
        _decoding(draft.start, front, draft.network),
    )
    return draft.loss + front.loss, Plan(construction, decoding, front.distances, end)


def _decoding(start: Start, front: Front, network: Network) -> Decoding:
    """The decoder is made for the start's wires, and then put on those that the front leaves there."""
    cnots = np.argsort(network.layout)[network.gates[:, 1:]].tolist()
    clear, left = clear_side_by_side(start.task, start.bits, cnots)
    wires = np.argsort(front.layout)[network.layout]
    builder = Builder("decoder", len(wires))
    builder.apply(clear, wires.tolist())
    syndrome = Syndrome(tuple(wires[list(left.wires)].tolist()), left.checks)
    return Decoding(start.decoder, front.compute, builder.build(), syndrome, Ending(syndrome.measured_wires))
