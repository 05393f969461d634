"""Tracks what each wire holds while a decoder is planned."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from .base import DecodingTask

Cnot = tuple[int, int]


@dataclass
class WireContents:
    """What each wire holds. Every live wire holds a parity of the error's bits. Every other wire is 0."""

    forms: np.ndarray  # wires x m: wire w holds forms[w] · y
    codewords: np.ndarray  # for each codeword still to be cleared, the wires that it would flip
    live: list[int]
    degree: int

    @classmethod
    def of(cls, task: DecodingTask) -> "WireContents":
        contents = cls.without_codewords(task)
        contents.codewords, _ = gf2.row_reduce(gf2.multiply(task.code.generator, contents.forms.T))
        return contents

    @classmethod
    def without_codewords(cls, task: DecodingTask) -> "WireContents":
        """Much quicker on a long code, for whoever knows already which wires to clear."""
        forms, live = task.forms(), sorted({*task.error_wires, *task.syndrome.wires})
        return cls(forms, np.zeros((0, len(forms)), np.uint8), live, task.degree)

    def copy(self) -> "WireContents":
        return dataclasses.replace(
            self, forms=self.forms.copy(), codewords=self.codewords.copy(), live=self.live.copy()
        )

    @property
    def holds_error(self) -> np.ndarray:
        """For each wire, whether it holds more than a function of the syndrome."""
        return np.asarray(self.codewords.any(axis=0))

    def apply(self, cnots: list[Cnot]) -> None:
        for control, target in cnots:
            self.forms[target] ^= self.forms[control]
            self.codewords[:, target] ^= self.codewords[:, control]

    def clear(self, wire: int) -> None:
        self.forms[wire] = self.codewords[:, wire] = 0
        self.codewords = self.codewords[self.codewords.any(axis=1)]
        self.live.remove(wire)

    def gather(
        self, parities: list[set[int]], rng: np.random.Generator
    ) -> tuple[tuple[int, ...], list[Cnot]]:
        """Puts the span of some parities of wires on one wire for each dimension.

        Returns those wires, and the CNOTs that it applied. A parity goes onto a wire that few other
        parities need, and if possible not onto an error bit, which is easiest to clear as it is.
        """
        hosts: list[int] = []
        cnots: list[Cnot] = []
        reluctance = 3 * self.holds_error + rng.random(len(self.forms))
        while parities := sorted(filter(None, (parity - set(hosts) for parity in parities)), key=len):
            parity, *parities = parities
            host = min(parity, key=lambda wire: reluctance[wire] + sum(wire in other for other in parities))
            cnots += [(wire, host) for wire in sorted(parity - {host})]
            parities = [other ^ parity if host in other else other for other in parities]
            hosts.append(host)
        self.apply(cnots)
        return tuple(hosts), cnots
