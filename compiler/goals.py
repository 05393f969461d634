"""What a compilation minimises when the user names nothing."""

from statistics import median

from .target import Target

# Expected in a shot from the unrouted gates alone. Routing and waiting multiply this by about ten, and past
# that no choice of circuit leaves a signal.
_MOST_ERRORS = 1.5


def default_goal(target: Target, gates: int) -> str:
    """`noise` while a signal can survive this many two-qubit gates on the target, and otherwise `gates`."""
    calibration = target.calibration
    if calibration is None or not calibration.couplers:
        return "gates"
    typical = median(coupler.error for coupler in calibration.couplers.values())
    return "noise" if gates * typical <= _MOST_ERRORS else "gates"
