"""The decoder for independent rows, where the error is a linear function of its syndrome."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..arithmetic import gf2
from ..arithmetic.syndrome import Syndrome
from ..code import Code
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import DecodingTask, Reach


@dataclass(frozen=True)
class LinearDecoder:
    """Corrects every error, with CNOTs alone. After an in-place syndrome it has nothing left to clear."""

    name: ClassVar[str] = "linear"

    def reach(self, code: Code) -> Reach:
        if code.rank < code.length:
            return Reach(0, f"it needs independent rows, and these {code.length} have rank {code.rank}")
        return Reach(code.length, f"there are only {code.length} constraints")

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        try:
            error = gf2.solve(code.rows.T, np.asarray(syndrome)[:, None])[:, 0]
        except ValueError:
            return None
        return error if error.sum() <= degree else None

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        builder = Builder("decoder")
        if task.degree:
            sources = gf2.solve(task.syndrome.checks.T, task.forms()[list(task.error_wires)].T)
            for error, source in np.argwhere(sources.T).tolist():
                builder.add(Op.CX, task.syndrome.wires[source], task.error_wires[error])
        return builder.build(), task.syndrome
