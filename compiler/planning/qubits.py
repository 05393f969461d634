"""The plans with the fewest qubits, whatever they cost in gates."""

from ..constructions.reuse import may_be_flattened
from ..ir.counts import count
from ..options import Options
from ..program import Program
from ..target import Target
from .candidates import held_plans, long_tables, narrow_plans, streamed_plans, worth_trying
from .plan import Plan


def narrowest_plans(program: Program, target: Target, options: Options) -> tuple[list[Plan], list[Plan]]:
    """Of the unitary plans with the fewest qubits: those that hold the error, and those that reuse qubits.

    One that is too long to flatten counts only if no other fits the target.
    """
    narrow = narrow_plans(program, options)
    if _has_many_ancillas(program, narrow) and (tables := long_tables(program, options)):
        narrow = sorted(narrow + narrow_plans(program, options, tables), key=lambda plan: plan.size)
    is_settled = any(plan.width < program.code.wires for plan in narrow)
    held = [] if is_settled else held_plans(program, options)
    usable = [plan for plan in held + narrow if plan.fits(target)] or held + narrow
    fewest = min(plan.widths for plan in usable)
    best = [plan for plan in usable if plan.widths == fewest]
    return [plan for plan in held if plan in best], [plan for plan in narrow if plan in best]


def _has_many_ancillas(program: Program, plans: list[Plan]) -> bool:
    """Whether each takes over rank + 2l + 2 symbols, where a table would need only one ancilla."""
    code = program.code
    most = (code.rank + 2 * program.degree + 2) * code.field.width
    return bool(plans) and min(max(plan.widths) for plan in plans) > most


def narrowest_streamed(program: Program, options: Options) -> Plan | None:
    """Of the plans that measure as they go, if the program has any."""
    return min(streamed_plans(program, options, keeps=True), key=logical_qubits, default=None)


def streaming_must_win(program: Program, options: Options) -> bool:
    """Where there is a streamed plan: whether the unitary ones, which are slow to make, can be skipped.

    On a long code they hold all that an algebraic decoder needs to repay a sign, and an error symbol too.
    """
    has_table = any(decoder.lists_errors for decoder in worth_trying(program, options))
    return not has_table and not may_be_flattened(program.code)


def logical_qubits(plan: Plan) -> int:
    return max(count(plan.logical).qubits, plan.construction.error_wires)
