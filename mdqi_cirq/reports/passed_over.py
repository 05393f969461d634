"""Says so where a circuit is far larger than it need be, only in order to fit the device."""

from ..compiler.compilation import Compilation
from ..report_schema import Report


def with_passed_over(report: Report, state: Compilation) -> Report:
    """Adds a warning if the plan reuses qubits in place of a much cheaper one that is too wide."""
    plan = state.require_plan()
    if plan.too_wide is None:
        return report
    warning = (
        f"This circuit reuses qubits in order to fit {state.target.name}, and so has "
        f"{plan.size / plan.too_wide.size:,.1f} times the two-qubit gates of one that holds the whole error "
        f"on {plan.too_wide.width:,} qubits. For a fault-tolerant machine, estimate with --minimise toffolis."
    )
    return report | {"warnings": [*report.get("warnings", ()), warning]}
