"""Decides whether a compiled circuit, and what its report says about it, are right."""

import time
from dataclasses import dataclass, replace
from typing import Any, cast

from ..compiler.errors import InputError
from ..problems.hamiltonian import Hamiltonian
from ..report_schema import ValidationSection
from ..results.result import Result, require_result
from . import paths, sampled
from .checker import Checker, Undecided
from .faults import form_faults
from .hamiltonian.checker import MixedStateChecker
from .outcome import Outcome
from .pure_state import PureStateChecker
from .reading import CircuitFault, read_body

METHODS = ("auto", "qsim", "sparse", "mps", "sampled")


@dataclass(frozen=True)
class Validation:
    """True if `passed`. The figures are None where the circuit could not be simulated.

    All but `flag_probability` are of the shots whose flags read 0. `distance` is the total variation
    distance from the target state's distribution, or an upper bound on it if `distance_is_bound`.
    The method "sampled" gives none of them: it ran `sampled_errors` inputs, and lists what is `not_checked`.
    For a streamed circuit it also follows `sampled_paths` through every stage.
    For a Hamiltonian, `distance` and `gibbs_distance` are trace distances, and `expectation` is the energy,
    of which `block_energies` has each block's share.
    """

    passed: bool
    failures: tuple[str, ...]
    method: str
    seconds: float
    fidelity: float | None = None
    distance: float | None = None
    distance_is_bound: bool = False
    flag_probability: float | None = None
    expectation: float | None = None
    sampled_errors: int | None = None
    not_checked: tuple[str, ...] = ()
    gibbs_distance: float | None = None
    sampled_paths: int | None = None
    block_energies: tuple[float, ...] = ()

    def __bool__(self) -> bool:
        return self.passed

    def plain(self) -> ValidationSection:
        """The report's `validation`."""
        lists = {"failures": list(self.failures), "not_checked": list(self.not_checked)}
        section = vars(self) | lists | {"block_energies": list(self.block_energies)}
        if not self.block_energies:
            del section["block_energies"]
        return cast(ValidationSection, section)


def validate(result: Result, *, method: str = "auto") -> Validation:
    """Simulates the final circuit and compares it with the definition of the program's state.

    `method` is "qsim", "sparse", "mps" for a Hamiltonian, "sampled" for each stage alone, or "auto" for the
    first of these that is quick. The result of `estimate` has no final circuit, so it is sampled.
    """
    return examine(result, method)[0]


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError("method", f"there is no method {method!r}", f"Use one of: {', '.join(METHODS)}")


def examine(result: Result, method: str) -> tuple[Validation, Outcome | None]:
    """The verdict, and the simulated state that it rests on."""
    check_method(method)
    require_result(result)
    start = time.perf_counter()
    verdict, outcome = _examine(_checker(result), method)
    return replace(verdict, seconds=time.perf_counter() - start), outcome


def can_simulate(result: Result) -> bool:
    """Whether the whole circuit of an estimate's program may be within a simulator's reach."""
    return _checker(result).can_simulate()


def _checker(result: Result) -> Checker:
    if isinstance(result.problem, Hamiltonian):
        return MixedStateChecker(result, result.problem)
    return PureStateChecker(result)


def _examine(checker: Checker, method: str) -> tuple[Validation, Outcome | None]:
    result = checker.result
    may_sample = method == "auto" and result.compilation is not None and "logical" in result.report
    if method == "sampled" or (
        may_sample and not (result.circuit is not None and checker.can_simulate() and checker.is_quick())
    ):
        return _sample(checker), None
    try:
        found = checker.simulate(method)
    except Undecided as cause:
        if may_sample:
            return _sample(checker, f", as {cause}"), None
        remedy = "It may be right. Validate the program on all-to-all, or with --method sampled"
        raise InputError("method", f"the circuit could not be checked: {cause}", remedy) from None
    figures = found.outcome.figures() if found.outcome else {}
    return _verdict(found.failures, found.method, **figures), found.outcome


def _verdict(failures: list[str], method: str, **figures: Any) -> Validation:
    return Validation(not failures, tuple(failures), method, 0.0, **figures)


def _follow_paths(result: Result) -> Validation:
    assert result.compilation is not None
    try:
        found = paths.path_findings(result, result.compilation)
    except Undecided as cause:
        raise InputError("method", f"the circuit could not be checked: {cause}", "It may be right") from None
    sizes = {"sampled_errors": sampled.ERRORS, "sampled_paths": paths.PATHS}
    return _verdict(found.failures, "sampled", **sizes, not_checked=tuple(found.not_checked))


def _sample(checker: Checker, reason: str = "") -> Validation:
    """What can be read off the final circuit, if there is one, is still checked."""
    result = checker.result
    if result.compilation is not None and result.compilation.logical.bits:
        return _follow_paths(result)
    found = checker.sample_stages()
    failures = list(found.failures)
    try:
        if result.circuit is not None:
            failures += form_faults(read_body(result.circuit), result)
    except CircuitFault as fault:
        failures.append(str(fault))
    not_checked = (*found.not_checked, f"the state of the circuit in a device's gates{reason}")
    return _verdict(failures, "sampled", sampled_errors=found.errors, not_checked=not_checked)
