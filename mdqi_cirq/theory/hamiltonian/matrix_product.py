"""Splits the joined components into a matrix product state with one site for each generator.

It sweeps from the first site to the last, and at each bond keeps only the states that occur. On the way it
has the density matrix of each component, and so the energy of each term.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...compiler.algebra import gf2
from ...compiler.mps.state import Checks, Site
from ...compiler.paulis.strings import Pauli
from ...compiler.program import Reference
from .components import OutOfReach
from .joining import Joint

MOST_AT_A_SITE, MOST_IN_ALL = 4200, 500_000  # gates, by `Site.size`
_MOST_HELD = 10_000_000  # amplitudes of one component with its bonds
_NEGLIGIBLE = 1e-10  # Schmidt coefficient


@dataclass(frozen=True, eq=False)
class ExpandedState:
    """A function of H, expanded in products of independent `generators`."""

    generators: tuple[Pauli, ...]
    reference: Reference
    energies: np.ndarray  # of each term, with its weight

    @property
    def size(self) -> int:
        """About the number of two-qubit gates that prepare it."""
        return sum(site.size for site in self.reference.sites)


@dataclass(frozen=True, eq=False)
class _Bond:
    """For each state of the checks, orthonormal states of all that follows, and their Schmidt values."""

    vectors: np.ndarray  # states x bond x anything
    schmidt: np.ndarray  # states x bond


def expand(joints: Sequence[Joint], series: np.ndarray, terms: int) -> ExpandedState:
    """`series` is a unit vector on the first bond. Raises OutOfReach if the circuit would be too large."""
    bond, size = _Bond(series[None, None], np.ones((1, 1))), 0
    sites, generators, partners, turned = list[Site](), list[Pauli](), list[int](), list[int]()
    energies = np.zeros(terms)
    for joint in joints:
        component, (signs, is_real) = joint.link.component, _signs(joint.sectors.strings)
        vectors = np.einsum("sbl,sltpr->sbtpr", bond.vectors, joint.tensors)
        weighted = vectors * bond.schmidt[..., None, None, None]
        density = np.einsum("sbtpr,sbtqr->tpq", weighted, weighted)
        energies[list(component.terms)] = joint.sectors.term_energies(density)
        if vectors[:, :, :, 0].size * len(signs) > _MOST_HELD:
            raise _too_many_gates()
        first = _Bond((joint.sectors.basis * signs).mT @ vectors, bond.schmidt)
        for site, bond in _sites(joint, first):  # noqa: B007, as the last bond starts the next component
            sites.append(site)
            if site.size > MOST_AT_A_SITE or (size := size + site.size) > MOST_IN_ALL:
                raise _too_many_gates()
        bond = _Bond(bond.vectors[:, :, 0], bond.schmidt)
        ends = (checks.ending for checks in joint.link.checks)
        generators += [pauli for pauli, end in zip(component.central, ends, strict=True) if end is None]
        own = range(len(generators), len(generators) + 2 * len(component.pairs), 2)
        partners += own
        turned += () if is_real else own
        generators += [pauli for as_z, as_x in component.pairs for pauli in (as_x, as_z)]
    return ExpandedState(tuple(generators), Reference(tuple(sites), tuple(partners), tuple(turned)), energies)


def _too_many_gates() -> OutOfReach:
    limits = f"{MOST_AT_A_SITE:,} gates for one generator, or {MOST_IN_ALL:,} in all"
    return OutOfReach(f"the reference state would take over {limits}")


def _signs(strings: list[Pauli]) -> tuple[np.ndarray, bool]:
    """The circuit applies Z X, and Y = -i Z X. If the Ys always come in twos, a sign makes up for that."""
    counts = np.array([(string.z & string.x).bit_count() for string in strings])
    is_real = not (counts % 2).any()
    return (1.0 - counts % 4 if is_real else np.ones(len(counts))), is_real


def _sites(joint: Joint, bond: _Bond) -> Iterator[tuple[Site, _Bond]]:
    """The central generators, and then the X and the Z of each pair. The last bond has one string left."""
    link, strings = joint.link, joint.sectors.strings
    vectors = bond.vectors  # states x bond x sectors x strings x right
    for checks in link.checks:
        halves = vectors.reshape(*vectors.shape[:2], -1, 2, *vectors.shape[3:]).swapaxes(2, 3)
        site, bond = _split(halves, bond.schmidt, checks)
        vectors = bond.vectors
        yield site, _Bond(vectors[:, :, 0], bond.schmidt)
    vectors, checks = vectors[:, :, 0], Checks(link.after, link.after)
    rests = [_interleaved(string) for string in strings]
    for _ in range(2 * len(link.component.pairs)):
        places = {rest: place for place, rest in enumerate(dict.fromkeys(rest >> 1 for rest in rests))}
        halves = np.zeros((*vectors.shape[:2], 2, len(places), vectors.shape[3]))
        halves[:, :, [rest & 1 for rest in rests], [places[rest >> 1] for rest in rests]] = vectors
        site, bond = _split(halves, bond.schmidt, checks)
        vectors, rests = bond.vectors, list(places)
        yield site, bond


def _interleaved(string: Pauli) -> int:
    return sum(
        part << 2 * pair for part, mask in ((1, string.x), (2, string.z)) for pair in gf2.set_bits(mask)
    )


def _split(halves: np.ndarray, schmidt: np.ndarray, checks: Checks) -> tuple[Site, _Bond]:
    """`halves` has the bond's vectors with the next bit as their third index."""
    states, size = schmidt.shape
    flat, moves = halves.reshape(states, size, 2, -1), checks.moves
    # Every next state is reached in equally many ways.
    ways = np.argsort(moves.ravel(), kind="stable")[np.count_nonzero(moves < 0) :]
    weighted = (flat * schmidt[..., None, None]).swapaxes(1, 2).reshape(2 * states, size, -1)[ways]
    stacked = weighted.reshape(1 << len(checks.after), -1, flat.shape[3])
    _, values, vectors = np.linalg.svd(stacked, full_matrices=False)
    kept = max(1, (values > _NEGLIGIBLE).sum(axis=1).max())
    vectors = vectors[:, :kept]
    # With signs fixed, tensors that could be the same for all states are, and then need no control.
    vectors = vectors * np.sign(np.take_along_axis(vectors, abs(vectors).argmax(axis=2)[..., None], axis=2))
    tensors = (flat.swapaxes(1, 2) @ vectors[moves].mT).swapaxes(1, 2) * (moves >= 0)[:, None, :, None]
    return Site(checks, tensors), _Bond(vectors.reshape(-1, kept, *halves.shape[3:]), values[:, :kept])
