"""Physical qubits and hours on the surface code, from Qualtran's model of Gidney and Fowler's layout.

One factory makes the magic states one after another, and sets the pace. Clifford gates take no time.
"""

from collections.abc import Iterator
from importlib import metadata
from typing import Any, NamedTuple

from ..compiler.errors import InputError
from ..report_schema import SurfaceCodeAssumptions, SurfaceCodeSection

PHYSICAL_ERROR_RATE = 1e-3
CYCLE_MICROSECONDS = 1.0
ERROR_BUDGET = 0.01
ROUTING_OVERHEAD = 0.5

_MODEL = "Gidney-Fowler CCZ2T"
_CITATION = (
    "Gidney and Fowler, Efficient magic state factories with a catalyzed |CCZ> to 2|T> transformation, "
    "arXiv:1812.01238"
)
# Qualtran's own search stops at data distance 33, too soon for large circuits. At these ends, a factory's
# error has fallen to that of distillation itself, which no distance lowers.
_DISTANCES = range(3, 100, 2)
_FACTORY_STOPS = {"l1_stop": 37, "l2_stop": 51}
MICROSECONDS_PER_HOUR = 3.6e9
_UNITS = {"years": 8766, "days": 24, "hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600, "ms": 1 / 3.6e6}


class _Layout(NamedTuple):
    distance: int
    physical_qubits: int
    hours: float
    failure_probability: float
    factory_distances: list[int]


def surface_code_cost(*, qubits: int, toffoli: int, t_gates: int) -> SurfaceCodeSection | None:
    """The layout of fewest qubit-hours within the error budget, or None without Qualtran.

    `t_gates` are those needed on top of the Toffolis. If no layout meets the budget, the result has an
    `unreachable` sentence in place of the figures.
    """
    for place, count in {"qubits": qubits, "toffoli": toffoli, "t_gates": t_gates}.items():
        if count < 0:
            raise InputError(place, f"{count} is negative", "Give a count of 0 or more")
    try:
        import qualtran.surface_code  # noqa: F401
    except ImportError:
        return None
    # NumPy's integers would overflow in the product of tiles and cycles.
    qubits, toffoli, t_gates = int(qubits), int(toffoli), int(t_gates)
    layouts = _factory_layouts(qubits, toffoli, t_gates) if toffoli or t_gates else _clifford_layouts(qubits)
    best = min(layouts, key=lambda layout: layout.physical_qubits * layout.hours, default=None)
    if best is None:
        sentence = (
            f"No layout of this model runs {toffoli:,} Toffolis and {t_gates:,} T gates on {qubits:,} qubits "
            f"within the {ERROR_BUDGET:.0%} error budget."
        )
        return {"unreachable": sentence, "assumptions": _assumptions(1, [])}
    return {
        "distance": best.distance,
        "physical_qubits": best.physical_qubits,
        "hours": best.hours,
        "failure_probability": best.failure_probability,
        "assumptions": _assumptions(1 if best.factory_distances else 0, best.factory_distances),
    }


def _factory_layouts(qubits: int, toffoli: int, t_gates: int) -> Iterator[_Layout]:
    """Each factory that can meet the budget, with the least data distance at which it does."""
    from qualtran import surface_code
    from qualtran.resource_counting import GateCounts

    gates, errors = GateCounts(toffoli=toffoli, t=t_gates), _error_model()
    for factory in surface_code.iter_ccz2t_factories(**_FACTORY_STOPS):
        if factory.factory_error(gates, errors) > ERROR_BUDGET:
            continue
        for distance in _DISTANCES:
            cost = surface_code.get_ccz2t_costs(
                n_logical_gates=gates,
                n_algo_qubits=qubits,
                phys_err=PHYSICAL_ERROR_RATE,
                cycle_time_us=CYCLE_MICROSECONDS,
                factory=factory,
                data_block=surface_code.SimpleDataBlock(distance, ROUTING_OVERHEAD),
            )
            if cost.failure_prob <= ERROR_BUDGET:
                levels = [factory.distillation_l1_d, factory.distillation_l2_d]
                yield _Layout(distance, cost.footprint, cost.duration_hr, cost.failure_prob, levels)
                break


def _clifford_layouts(qubits: int) -> Iterator[_Layout]:
    """With no magic states the model would give no time and no errors, so one step of d cycles is charged."""
    from qualtran.surface_code import SimpleDataBlock

    for distance in _DISTANCES:
        block = SimpleDataBlock(distance, ROUTING_OVERHEAD)
        if (failure := block.data_error(qubits, distance, _error_model())) <= ERROR_BUDGET:
            hours = distance * CYCLE_MICROSECONDS / MICROSECONDS_PER_HOUR
            yield _Layout(distance, block.n_physical_qubits(qubits), hours, failure, [])


def _error_model() -> Any:
    from qualtran.surface_code import LogicalErrorModel, QECScheme

    return LogicalErrorModel(physical_error=PHYSICAL_ERROR_RATE, qec_scheme=QECScheme.make_gidney_fowler())


def _assumptions(factories: int, factory_distances: list[int]) -> SurfaceCodeAssumptions:
    return {
        "qualtran": metadata.version("qualtran"),
        "model": _MODEL,
        "citation": _CITATION,
        "physical_error_rate": PHYSICAL_ERROR_RATE,
        "cycle_microseconds": CYCLE_MICROSECONDS,
        "error_budget": ERROR_BUDGET,
        "factories": factories,
        "factory_distances": factory_distances,
        "routing_overhead": ROUTING_OVERHEAD,
    }


def surface_code_lines(cost: SurfaceCodeSection | None) -> list[str]:
    if cost is None:
        return ['For the cost on a plain surface code too, run pip install "qualtran>=0.7,<0.8"']
    assumed = cost["assumptions"]
    if "unreachable" in cost:
        lines = ["Surface code: out of reach", f"  {cost['unreachable']}"]
    else:
        levels = " and ".join(map(str, assumed["factory_distances"]))
        factory = f"{assumed['factories']} factory of distances {levels}" if levels else "no factory"
        lines = [
            f"Surface code: {cost['physical_qubits']:,} physical qubits for {duration(cost['hours'])}",
            f"  distance {cost['distance']}, {factory}, "
            f"failure probability {cost['failure_probability']:.2g}",
        ]
    return [
        *lines,
        f"  assumes error rate {assumed['physical_error_rate']:g}, "
        f"{assumed['cycle_microseconds']:g} microsecond cycles, {assumed['error_budget']:.0%} error budget, "
        f"{assumed['routing_overhead']:.0%} routing overhead",
        f"  {assumed['model']} model in Qualtran {assumed['qualtran']}; Clifford gates take no time in it",
    ]


def duration(hours: float) -> str:
    """In the largest unit of which there are at least two."""
    unit = next((unit for unit, size in _UNITS.items() if hours >= 2 * size), "ms")
    return f"{float(f'{hours / _UNITS[unit]:.3g}'):,g} {unit}"
