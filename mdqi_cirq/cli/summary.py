"""The short summary that the commands print."""

from collections.abc import Sequence
from pathlib import Path

from ..reports.report import Report
from ..reports.result import Result
from .terminal import plain, table

_SHOWN_BLOCKS = 6
_GATE_NAMES = {"cz": "CZ", "sqrt_iswap": "sqrt(iSWAP)", "syc": "SYC"}
_WORSE_THAN_GUESSING = (
    "  Warning: this is worse than guessing. The amplitudes are chosen as if no 2l + 1 rows",
    "  summed to zero, and here many do. A lower degree, if it is 1 or more, does not have this fault.",
)
_METHOD_NAMES = {"qsim": " on qsim", "sparse": " on the sparse verifier"}


def summary(result: Result, folder: Path | None) -> str:
    """A result that was read from a folder was summarised when it was made, so it gets the verdict alone."""
    report, compiled = result.report, result.compilation is not None
    sections = [
        _problem(report) if compiled else [f"{plain(result.problem.name)} on {plain(result.device.name)}"],
        _costs(result) if compiled else [],
        _verdict(report["validation"]) if "validation" in report else [],
        _objective(report) if compiled else [],
        [f"Saved in {plain(str(folder))}"] if folder else [],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _problem(report: Report) -> list[str]:
    problem = report["problem"]
    blocks = [f"{block['size']} of weight {block['weight']:g}" for block in problem["blocks"]]
    if len(blocks) > _SHOWN_BLOCKS:
        blocks[_SHOWN_BLOCKS - 1 :] = [f"and {len(blocks) - _SHOWN_BLOCKS + 1} more blocks"]
    bound = "" if problem["distance_exact"] else "at least "
    distance = "independent rows" if problem["distance"] is None else f"distance {bound}{problem['distance']}"
    return [
        f"{plain(problem['name'])}: {problem['constraints']} constraints on {problem['variables']} variables",
        f"  blocks: {', '.join(blocks)}",
        f"  rank {problem['rank']}, {distance}, degree {problem['degree']}, "
        f"{plain(report['decoder'])} decoder",
    ]


def _costs(result: Result) -> list[str]:
    logical, resources = result.report["logical"], result.report.get("resources")
    columns = ("two_qubit_gates", "toffoli", "rotations")
    rows: list[Sequence[object]] = [("stage", "two-qubit", "Toffoli", "rotations")]
    rows += [(stage["name"], *(stage[key] for key in columns)) for stage in logical["stages"]]
    rows.append(("logical total", *(logical[key] for key in columns)))
    if resources is None:
        return [f"Logical cost: {logical['qubits']:,} qubits", *table(rows)]
    change = resources["two_qubit_gates"] - logical["two_qubit_gates"]
    rows.append(("routing and resynthesis", f"{change:+,}", "", ""))
    headline = (
        f"Cost on {plain(result.device.name)}: {resources['qubits']:,} qubits, "
        f"{resources['two_qubit_gates']:,} {_GATE_NAMES[result.device.gate]} gates, "
        f"two-qubit depth {resources['two_qubit_depth']:,}"
    )
    return [headline, *table(rows)]


def _verdict(validation: Report) -> list[str]:
    where = _METHOD_NAMES.get(validation["method"], "")
    lines = [f"Validation{where}: {'passed' if validation['passed'] else 'FAILED'}"]
    if validation["fidelity"] is not None:
        bound = "at most " if validation["distance_is_bound"] else ""
        lines += [
            f"  fidelity {validation['fidelity']:.8f}, "
            f"distribution distance {bound}{validation['distance']:.1e}",
            f"  flags read 0 with probability {validation['flag_probability']:.8f}, "
            f"expected objective {validation['expectation']:.6g}",
        ]
    return lines + [f"  - {plain(failure)}" for failure in validation["failures"]]


def _objective(report: Report) -> list[str]:
    prediction = report["prediction"]
    names = {
        "expectation": "this circuit",
        "weight_aware_univariate": "DQI on the weighted sum alone",
        "univariate": "DQI that ignores the weights",
        "random": "random guessing",
    }
    rows = [(label, f"{prediction[key]:#.6g}" if prediction[key] else "0") for key, label in names.items()]
    caveat = "" if prediction["exact"] else " (not exact: it leaves out codewords of weight 2l + 1)"
    lines = [f"Expected objective{caveat}", *table(rows)]
    if prediction["expectation"] < prediction["random"]:
        lines += _WORSE_THAN_GUESSING
    if samples := report.get("samples"):
        lines += [
            "",
            f"Best of {samples['shots']:,} noise-free shots: objective {samples['best_value']:.6g}",
            f"  x[0..{len(samples['best']) - 1}] = {' '.join(map(str, samples['best']))}",
        ]
    return lines
