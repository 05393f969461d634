"""Error trapping, for short binary codes with no structure. Its size is about the root of a table's.

An *information set* is m - rank(B) positions whose bits fix the error once its syndrome is known. Guess those
bits, the *pattern*. The syndrome then gives the bits at the other positions, and the guess is right exactly
if the whole has weight at most l. Two information sets that share few positions cannot both hold most of an
error, so patterns of weight up to about l / 2 are enough. See Kasami, "A decoding procedure for
multiple-error-correcting cyclic codes" (1964).

1. Each light pattern on the first set is tested, and cleared if it is right. A flag is left set if none is.
2. Where the flag is set, the bits of the first set are exchanged for those of the second.
3. Each light pattern on the second set is tested. A right one is cleared, and the flag with it.

All tests of one set count the same bits but for some flips, so they share their first adders (`counting.py`).
"""

import functools
import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..algebra import gf2
from ..arithmetic import integers
from ..arithmetic.counting import MovingCount, count_at_most, exactly_one
from ..arithmetic.logic import Logic, bit, bits, constant_bits
from ..arithmetic.syndrome import Syndrome
from ..codes.bch import Bch
from ..codes.code import Code
from ..ir.builder import Builder, Computation
from ..ir.circuit import Circuit, Op
from .base import BaseDecoder, DecodingTask, Reach
from .rewiring import Rewiring, form_parities

_LONGEST = 64  # constraints; on a longer code, the adders' ancillas would not fit a device that the code fits
_FEW_TESTS = 200
_TRIES = 40  # pairs of information sets


class _Test(NamedTuple):
    """The pattern is right if the other bits are at most `most`, with `least` of them in the first set."""

    pattern: tuple[int, ...]
    most: int
    least: int = 0


class _Sets(NamedTuple):
    """Two information sets."""

    first: list[int]
    second: list[int]

    @property
    def shared(self) -> list[int]:
        return sorted(set(self.first) & set(self.second))

    def test_count(self, degree: int) -> int:
        shared = len(self.shared)
        return sum(
            math.comb(shared, common) * math.comb(len(self.first) - shared, own)
            for is_second in (False, True)
            for common, own in _weights(degree, is_second)
        )

    def tests(self, degree: int, is_second: bool) -> Iterator[_Test]:
        """Each error of weight at most `degree` passes one test of one set."""
        others = sorted(set(self[is_second]) - set(self.shared))
        for common, own in _weights(degree, is_second):
            least = (degree - common) // 2 + 1 if is_second else 0
            parts = itertools.combinations(self.shared, common), itertools.combinations(others, own)
            for inside, outside in itertools.product(*parts):
                yield _Test(inside + outside, degree - common - own, least)


class _Window(NamedTuple):
    """The positions outside an information set, each with the wire of its check.

    `flips` has, for every position, a mask of the wires that an error there flips.
    """

    wire_of: dict[int, int]
    flips: list[int]

    @classmethod
    def held(cls, rewiring: Rewiring, code: Code, information: list[int]) -> "_Window":
        positions, checks = _window(code, information)
        wires = rewiring.hold_checks(checks)
        flips = [sum(1 << wires[row] for row in np.flatnonzero(column)) for column in checks.T]
        return cls(dict(zip(positions, wires, strict=True)), flips)


def _weights(degree: int, is_second: bool) -> Iterator[tuple[int, int]]:
    """Those of a set's patterns, on the shared positions and on its own. Ties go to the first set."""
    for common in range(degree + 1):
        yield from ((common, own) for own in range((degree - common - is_second) // 2 + 1))


@dataclass(frozen=True)
class TrappingDecoder(BaseDecoder):
    """Corrects up to half the distance of a short code, while that takes at most `max_tests` patterns."""

    name = "trapping"
    lists_errors = True
    max_tests: int = 5000

    def reach(self, code: Code) -> Reach:
        if not code.field.is_binary or code.length > _LONGEST or code.distance.value is None:
            return Reach(0, f"it needs at most {_LONGEST} rows over F_2, which are not independent")
        distance, radius = code.distance, 0
        while distance.exceeds(2 * radius + 2):
            if (count := _far_sets(code).test_count(radius + 1)) > self.max_tests:
                limit = f"degree {radius + 1} has {count:,} patterns to test"
                return Reach(radius, f"{limit}, over its max_tests of {self.max_tests:,}")
            radius += 1
        known = "" if distance.exact else "only proven to be at least "
        return Reach(radius, f"the code's distance is {known}{distance.value}")

    def among_others(self, code: Code, degree: int) -> BaseDecoder | None:
        """On a BCH code of low rate its few tests can beat the algebra, so they must not count as a table."""
        if degree < 2 or code.is_graph or code.length > _LONGEST:
            return None
        has_algebra = isinstance(code.structure, Bch) and code.structure.radius >= degree
        if has_algebra and _far_sets(code).test_count(degree) <= _FEW_TESTS:
            return _WithFewTests(self.max_tests)
        return self

    def decode(self, code: Code, degree: int, syndrome: np.ndarray) -> np.ndarray | None:
        if (word := code.word_with(syndrome)) is None:
            return None
        sets = _far_sets(code)
        for is_second in (False, True):
            window, checks = _window(code, sets[is_second])
            sums = gf2.multiply(checks, word)
            for test in sets.tests(degree, is_second):
                if (rest := (sums + checks[:, test.pattern].sum(axis=1)) % 2).sum() <= test.most:
                    error = np.zeros(code.length, np.uint8)
                    error[window] = rest
                    error[list(test.pattern)] = 1
                    return error
        return None

    def circuit(self, task: DecodingTask) -> tuple[Circuit, Syndrome]:
        """Cost: about rank(B) / 2 Toffolis for each pattern."""
        rewiring, rng = Rewiring(task), task.options.rng(self.name, task.trial)
        if rewiring.has_whole_error:
            _clear_whole(rewiring, task, rng)
        else:
            for position, wire in zip(task.error_wires, rewiring.hold_errors(task.error_wires), strict=True):
                _clear_bit(rewiring, task, position, wire, rng)
        return rewiring.finish()


class _WithFewTests(TrappingDecoder):
    lists_errors = False


def _clear_whole(rewiring: Rewiring, task: DecodingTask, rng: np.random.Generator) -> None:
    code, logic, held = task.code, rewiring.logic, rewiring.information_set()
    given = _Sets(held, _set_avoiding(code, held, rng))
    sets = min(given, _far_sets(code), key=lambda one: len(one.shared))
    wires = rewiring.hold_errors(sets.first)
    (flag,) = logic.take(1)
    logic.add(Op.X, flag)
    for is_second in (False, True):
        window = _Window.held(rewiring, code, sets[is_second])
        if is_second:
            wires = _exchange(logic, code, sets, wires, window.wire_of, flag)
        wire_of = dict(zip(sets[is_second], wires, strict=True))
        for test, right in _verdicts(logic, task, window, sets.first, sets.tests(task.degree, is_second)):
            logic.add_each(Op.CX, right, [*(wire_of[position] for position in test.pattern), flag])


def _clear_bit(
    rewiring: Rewiring, task: DecodingTask, position: int, wire: int, rng: np.random.Generator
) -> None:
    """With the position in both sets, the bit is whether one of the patterns that have it is right."""
    code, logic = task.code, rewiring.logic
    if not code.generator[:, position].any():  # then the bit is a check
        (check,) = rewiring.hold_checks(np.eye(code.length, dtype=np.uint8)[[position]])
        logic.add(Op.CX, check, wire)
        return
    first = _set_avoiding(code, [], rng, position)
    sets = _Sets(first, _set_avoiding(code, first, rng, position))
    for is_second in (False, True):
        if tests := [test for test in sets.tests(task.degree, is_second) if position in test.pattern]:
            window = _Window.held(rewiring, code, sets[is_second])
            for _, right in _verdicts(logic, task, window, sets.first, tests):
                logic.add(Op.CX, right, wire)


def _verdicts(
    logic: Logic, task: DecodingTask, window: _Window, first: list[int], tests: Iterable[_Test]
) -> Iterator[tuple[_Test, int]]:
    """Each test, and a wire that says whether it is passed until the caller asks for the next."""
    inside = [wire for position, wire in window.wire_of.items() if position in first]
    outside = [wire for position, wire in window.wire_of.items() if position not in first]
    if not (possible := [test for test in tests if test.least <= len(inside)]):
        return
    count = MovingCount(logic, list(filter(None, [inside, outside])))
    slack = task.code.distance.exceeds(2 * task.degree + 1)
    verdict = functools.cache(functools.partial(_verdict, logic.scratch, count, slack))
    for test, flips in _nearest_first(possible, window.flips, count):
        count.move_to(flips)
        with logic.holding(verdict(test.most, test.least), range(logic.scratch)) as (right,):
            yield test, right
    count.undo()


@functools.lru_cache(maxsize=1)  # one compilation asks several times about one code
def _far_sets(code: Code) -> _Sets:
    """Each set in turn is moved as far from the other as it can go."""
    rng = np.random.default_rng(0)
    sets = _Sets([], _set_avoiding(code, [], rng))
    for _ in range(_TRIES):
        sets = _Sets(sets.second, _set_avoiding(code, sets.second, rng))
        if len(sets.shared) <= max(0, 2 * len(sets.first) - code.length):
            break
    return sets


def _set_avoiding(code: Code, positions: Sequence[int], rng: np.random.Generator, *wanted: int) -> list[int]:
    """A random information set that has the `wanted` positions, and the fewest of the others given."""
    reluctance = np.isin(np.arange(code.length), positions) + rng.random(code.length)
    reluctance[list(wanted)] = -1
    order = np.argsort(reluctance)
    return sorted(order[gf2.row_reduce(code.generator[:, order])[1]].tolist())


def _window(code: Code, information: list[int]) -> tuple[list[int], np.ndarray]:
    """The other positions, and for each the check that has it and none of the rest of them."""
    window = sorted(set(range(code.length)) - set(information))
    checks = gf2.row_reduce(code.rows[window + information].T)[0]
    return window, checks[:, np.argsort(window + information)]


def _exchange(
    logic: Logic, code: Code, sets: _Sets, wires: list[int], sum_of: dict[int, int], flag: int
) -> list[int]:
    """From the first set's bits to the second's, where the flag is set. Elsewhere the wires hold 0.

    Less the syndrome, the bits are those of the codeword that agrees with the error on the second set.
    """
    for position, wire in zip(sets.first, wires, strict=True):
        if position in sum_of:
            logic.apply(_add_if_flagged(), [flag, sum_of[position], wire])
    parities = gf2.solve(code.generator[:, sets.first], code.generator[:, sets.second]).T
    return form_parities(logic, wires, parities)[0]


@functools.cache
def _add_if_flagged() -> Circuit:
    """|f⟩|s⟩|t⟩ → |f⟩|s⟩|t ⊕ f s⟩, where t is 0 unless f is set.

    On a device that is Margolus's gate, and a fix for its sign on |1 0 1⟩ that merges into its last CZ.
    """
    exact, device = Builder("add if flagged"), Builder("add if flagged")
    exact.add(Op.CCX, 0, 1, 2)
    for eighths, control in ((1, 1), (1, 0), (-1, 1)):
        device.add(Op.RY, 2, angle=eighths * math.pi / 4)
        device.add(Op.CX, control, 2)
    device.add(Op.RY, 2, angle=-math.pi / 4)
    device.add(Op.Z, 2)
    device.add(Op.CZ, 1, 2)
    return replace(exact.build(), device_form=device.build())


def _nearest_first(tests: list[_Test], columns: list[int], count: MovingCount) -> Iterator[tuple[_Test, int]]:
    """Each test with the flips that its pattern makes, in an order that takes few CNOTs between them."""
    flips = [functools.reduce(int.__xor__, (columns[at] for at in test.pattern), 0) for test in tests]
    factors = gf2.from_integers(list(map(count.moved_factors, flips)), 4 * _LONGEST)
    words, left = gf2.as_words(factors[:, factors.any(axis=0)]), np.arange(len(tests))
    here = np.zeros_like(words[:1])
    while len(left):
        index = left[np.bitwise_count(words[left] ^ here).sum(axis=1).argmin()]
        here, left = words[index], left[left != index]
        yield tests[index], flips[index]


def _verdict(width: int, count: MovingCount, slack: bool, most: int, least: int) -> Computation:
    """Whether a test is passed. With `slack`, the distance is too large for a count of `most` + 1."""
    logic, first, whole = Logic("weight test", width), count.counts[0], count.counts[-1]
    bound = most | 1 if slack else most  # an odd bound does not look at the sum bit
    if (least, bound) == (2, 3) and first is whole and whole.carries:
        return logic.result([logic.all_of(exactly_one(logic, whole.carries))])
    enough = []
    if least:
        heap = integers.Heap(logic)
        heap.add([bit(first.odd)])
        for carry in bits(first.carries):
            heap.add([carry], 1)
        number = heap.total(most).bits
        enough = [bit(logic.copy(integers.at_least(logic, number, constant_bits(least, len(number)))))]
    return logic.result([logic.all_of(enough + count_at_most(logic, whole, bound))])
