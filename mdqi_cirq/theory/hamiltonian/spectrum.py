"""The energies of a commuting Hamiltonian and their degeneracies, with no list of its states.

Each term is ±1, and the only ties between them are the codewords' parities. Terms with the same weight
and the same codewords are added together, and partial sums that agree in energy and parities are merged.
"""

from dataclasses import dataclass

import numpy as np

from ...compiler.algebra import gf2
from ...compiler.codes.code import Code
from ..layers import log_choose

_MOST_STATES, _MOST_WORK, _MOST_ENERGIES = 4_000_000, 20_000_000, 200_000
_RESOLUTION = 2.0**-40  # of the total weight


@dataclass(frozen=True, eq=False)
class Spectrum:
    energies: np.ndarray
    log_shares: np.ndarray  # of all states


def spectrum_of(code: Code, weights: np.ndarray, targets: np.ndarray) -> Spectrum | None:
    """Of Σ weights[i] (-1)^(rows[i] · x + targets[i]). None if there are too many partial sums."""
    ties = gf2.as_words(np.pad(code.generator, ((0, 1), (0, 0))).T)
    kinds, sizes = np.unique(np.column_stack([weights.view(np.uint64), ties]), axis=0, return_counts=True)
    # Terms in one codeword alone come last, as each settles that parity and halves the partial sums.
    order = np.argsort(np.bitwise_count(kinds[:, 1:]).sum(axis=1) == 1, kind="stable")
    kinds, sizes = kinds[order], sizes[order]
    to_come = np.bitwise_or.accumulate(np.vstack([0 * ties[0], kinds[:0:-1, 1:]]))[::-1]
    if _has_too_many_parities(kinds[:, 1:], to_come, len(code.generator)):
        return None
    parities = np.bitwise_xor.reduce(ties[targets.astype(bool)], axis=0, keepdims=True)
    energies, logs, work = np.zeros(1), np.zeros(1), 0
    for kind, size, open_ties in zip(kinds, sizes.tolist(), to_come, strict=True):
        work += (states := len(logs) * (size + 1)) * len(kind) // 2
        if states > _MOST_STATES or work > _MOST_WORK:
            return None
        flipped = np.arange(size + 1)
        energies = np.add.outer(kind[:1].view(float) * (size - 2 * flipped), energies).ravel()
        logs = np.add.outer(log_choose(size, flipped), logs).ravel()
        parities = np.vstack([parities, parities ^ kind[1:]] * (size // 2 + 1))[:states]
        alive = ~(parities & ~open_ties).any(axis=1)
        parities, energies, logs = _merged(
            parities[alive], energies[alive], logs[alive], _RESOLUTION * weights.sum()
        )
    return Spectrum(energies, logs - np.logaddexp.reduce(logs)) if len(logs) <= _MOST_ENERGIES else None


def _has_too_many_parities(ties: np.ndarray, to_come: np.ndarray, codewords: int) -> bool:
    """Known before any sum: each independent tie doubles them, and each settled one at most halves them."""
    leading: dict[int, int] = {}
    for words, open_ties in zip(ties, to_come, strict=True):
        mask = int.from_bytes(words.tobytes(), "little")
        while mask.bit_length() in leading:
            mask ^= leading[mask.bit_length()]
        if mask:
            leading[mask.bit_length()] = mask
        if len(leading) - codewords + int(np.bitwise_count(open_ties).sum()) >= _MOST_STATES.bit_length():
            return True
    return False


def _merged(
    parities: np.ndarray, energies: np.ndarray, logs: np.ndarray, resolution: float
) -> tuple[np.ndarray, ...]:
    order = np.lexsort((energies, *parities.T))
    parities, energies = parities[order], energies[order]
    differs = (np.diff(energies) > resolution) | (parities[1:] != parities[:-1]).any(axis=1)
    starts = np.flatnonzero(np.append(True, differs))
    return parities[starts], energies[starts], np.logaddexp.reduceat(logs[order], starts)
