"""Brings the CZs of each Toffoli together again.

CZs commute, so in a final circuit the Toffolis that share a control can be interleaved. Each that is half
done can double the terms. Only diagonal gates ever pass each other here, so the unitary stays the same.
"""

import heapq
from collections.abc import Sequence

import numpy as np

from .blocks import Gate

_ROUNDING = 1e-15  # as in cos(π / 2)
_NEXT_TO = 1e-3  # of the step from one gate's place to the next


def untangled(gates: Sequence[Gate], width: int) -> tuple[Gate, ...]:
    runs, run_of = _runs(gates, width)
    places, order = _places(gates, runs, run_of), []
    waits, unreached = [len(qubits) for qubits, _ in gates], [iter(listed) for listed in runs]
    left, ready = [0] * width, list[tuple[float, int]]()

    def begin_run(qubit: int) -> None:
        left[qubit] = len(run := next(unreached[qubit], []))
        for index in run:
            waits[index] -= 1
            if not waits[index]:
                heapq.heappush(ready, (places[index], index))

    for qubit in range(width):
        begin_run(qubit)
    while ready:
        order.append(gate := gates[heapq.heappop(ready)[1]])
        for qubit in gate[0]:
            left[qubit] -= 1
            if not left[qubit]:
                begin_run(qubit)
    assert len(order) == len(gates)
    return tuple(order)


def _runs(gates: Sequence[Gate], width: int) -> tuple[list[list[list[int]]], list[dict[int, int]]]:
    """Each qubit's stretches of diagonal gates, with any other gate alone; and each gate's on its qubits."""
    runs, run_of, growing = [list[list[int]]() for _ in range(width)], [], [False] * width
    for index, (qubits, matrix) in enumerate(gates):
        diagonal = bool(abs(matrix - np.diag(matrix.diagonal())).max() < _ROUNDING)
        for qubit in qubits:
            if not (diagonal and growing[qubit]):
                runs[qubit].append([])
            runs[qubit][-1].append(index)
            growing[qubit] = diagonal
        run_of.append({qubit: len(runs[qubit]) for qubit in qubits})
    return runs, run_of


def _places(gates: Sequence[Gate], runs: list[list[list[int]]], run_of: list[dict[int, int]]) -> list[float]:
    """Where each gate should go, if it can.

    On a Toffoli's target, one control's CZ stands alone between two from the same run of the other control.
    """
    places = [float(index) if len(qubits) == 2 else -1.0 for index, (qubits, _) in enumerate(gates)]
    for target, listed in enumerate(runs):
        partners = (
            {other: index for index in run for other in run_of[index].items() if other[0] != target}
            for run in listed
        )
        stretches = list(filter(None, partners))
        for before, middle, after in zip(stretches, stretches[1:], stretches[2:], strict=False):
            if len(middle) == 1:
                place = places[next(iter(middle.values()))]
                for control in before.keys() & after.keys():
                    places[before[control]], places[after[control]] = place - _NEXT_TO, place + _NEXT_TO
    return places
