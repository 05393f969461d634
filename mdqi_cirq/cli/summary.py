"""The short summary that the commands print."""

import itertools
import textwrap
from collections.abc import Sequence
from typing import Literal

from ..phrases import counted
from ..report_schema import LogicalCosts, LogicalSection, Report
from ..reports.device import dropped_sentences
from ..reports.findings import findings, merged_sentences, noise_finding, shots_title, warning_sentences
from ..reports.kinds import kind_of
from ..reports.models import best_shots, has_feasible_shots
from ..reports.rare_failures import failure_sentences
from ..reports.surface_code import surface_code_lines
from ..reports.trials import trial_sentences
from ..reports.units import Units
from ..reports.yoked_code import yoked_code_lines
from ..results.result import Result
from .scores import (
    block_lines,
    degree_lines,
    energy_rows,
    failure_lines,
    feasibility_lines,
    figure_lines,
    noisy_lines,
    objective_lines,
    origin_lines,
    score_digits,
    theory_lines,
    unit_digits,
)
from .terminal import paragraphs, plain, table

_SHOWN_BLOCKS, _SHOWN_NAMES, _SHOWN_SHOTS = 6, 200, 3
_Cost = Literal["qubits", "two_qubit_gates", "toffoli", "rotations", "t_count", "cliffords"]
_COLUMNS: dict[_Cost, str] = {"two_qubit_gates": "two-qubit", "toffoli": "Toffoli", "rotations": "rotations"}
_GATE_NAMES = {"cz": "CZ", "sqrt_iswap": "sqrt(iSWAP)", "syc": "SYC"}
_METHOD_NAMES = {
    "qsim": " on qsim",
    "sparse": " on the sparse verifier",
    "mps": " on matrix product states",
    "sampled": " by sampling",
}


def summary(result: Result) -> str:
    """A result that was read from a folder was summarised when it was made, so it gets the verdict alone."""
    report, compiled = result.report, result.compilation is not None
    sections = [
        _problem(report) if compiled else [f"{plain(result.problem.name)} on {plain(result.device.name)}"],
        origin_lines(report) if compiled else [],
        _costs(result) if compiled else [],
        _dropped(report) if compiled else [],
        yoked_code_lines(report["yoked_code"]) if "yoked_code" in report else [],
        surface_code_lines(report["surface_code"]) if "surface_code" in report else [],
        _verdict(report) if "validation" in report else [],
        *([degree_lines(report), failure_lines(report), objective_lines(report)] if compiled else []),
        noisy_lines(report) if compiled else [],
        _trials(report),
        feasibility_lines(report) if compiled else [],
        _samples(report) if compiled and "samples" in report else [],
        [] if compiled else _warnings(report),  # or else they are beside the scores
    ]
    return _joined(sections)


def prediction_summary(report: Report) -> str:
    parts = (_problem, origin_lines, theory_lines, degree_lines, failure_lines, objective_lines, _trials)
    return _joined([part(report) for part in (*parts, feasibility_lines)])


def samples_summary(report: Report) -> str:
    own, cost = report.get("origin") or report, report["resources"]
    samples, unit, digits = own["samples"], plain(Units.of(report).name), unit_digits(report)
    rows = [
        (f"mean {unit} of the accepted shots", samples["postselected"]),
        ("mean of all shots", samples["raw"]),
        ("share of shots accepted", samples["acceptance"]),
        ("share of the ideal gain over guessing", samples["kept_gain"]),
    ]
    if (energy := report["samples"].get("energy")) is not None:
        rows = [*energy_rows(energy), rows[2]]
    title, own_unit, top = best_shots(report)
    best = [
        line
        for row in top[:_SHOWN_SHOTS]
        for line in (
            f"  {plain(own_unit)} {row['value']:.{digits}g}, drawn {counted(row['count'], 'time')}",
            *(f"  {part}" for part in assignment_lines(row["assignment"])),
        )
    ]
    size = f"{cost['qubits']:,} qubits, {cost['two_qubit_gates']:,} two-qubit gates"
    sections = [
        [plain(f"{report['problem']['name']} on {report['device']['name']}: {size}")],
        origin_lines(report),
        [plain(shots_title(report)), *figure_lines(rows, digits)],
        paragraphs(findings(report), hanging=True),
        feasibility_lines(report, with_sentences=False),
        [title, *best] if best else [],
        _dropped(report),
        _warnings(report),
    ]
    return _joined(sections)


def _joined(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _warnings(report: Report) -> list[str]:
    return paragraphs(warning_sentences(report))


def _trials(report: Report) -> list[str]:
    lines = paragraphs(trial_sentences(report), hanging=True)
    return ["Classical trials, on average", *lines] if lines else []


def _dropped(report: Report) -> list[str]:
    return paragraphs(dropped_sentences(report), hanging=True)


def _problem(report: Report) -> list[str]:
    problem = report["problem"]
    kind = kind_of(report)
    sets = " accepting {}" if problem["p"] > 2 or "modulus" in problem else ""
    blocks = [
        f"{block['size']} of weight {block['weight']:g}{sets.format(block['accepted'])}"
        for block in problem["blocks"]
    ]
    if len(blocks) > _SHOWN_BLOCKS:
        blocks[_SHOWN_BLOCKS - 1 :] = [f"and {len(blocks) - _SHOWN_BLOCKS + 1} more blocks"]
    bound = "" if problem["distance_exact"] else "at least "
    distance = "independent rows" if problem["distance"] is None else f"distance {bound}{problem['distance']}"
    if "family" in problem:
        distance = f"{plain(problem['family'])} code, {distance}"
    decoder = f", {plain(report['decoder'])} decoder" if "decoder" in report else ""
    amplitudes = _amplitudes(report["amplitudes"]["name"]) if kind.seeks_assignment else ""
    return [
        f"{plain(problem['name'])}: {kind.size(report)}",
        f"  blocks: {', '.join(blocks)}",
        f"  rank {problem['rank']}, {distance}, degree {problem['degree']}{amplitudes}{decoder}",
        *paragraphs(merged_sentences(report)),
    ]


def _amplitudes(name: str) -> str:
    """The paper's eigenvector is optimal only where its formula holds, so it does not go by that name."""
    return ", the paper's eigenvector" if name == "optimal" else f", {name} amplitudes"


def _stage_rows(logical: LogicalSection, columns: dict[_Cost, str]) -> list[Sequence[object]]:
    named: list[tuple[str, LogicalCosts]] = [
        *((stage["name"], stage) for stage in logical["stages"]),
        ("logical total", logical),
    ]
    return [
        ("stage", *columns.values()),
        *((name, *(costs[key] for key in columns)) for name, costs in named),
    ]


def _logical_costs(logical: LogicalSection) -> list[str]:
    columns: dict[_Cost, str] = {"qubits": "qubits", **_COLUMNS, "t_count": "T count", "cliffords": "CX, CZ"}
    lines = [
        f"Logical cost: {logical['qubits']:,} qubits, {logical['toffoli']:,} Toffolis",
        *table(_stage_rows(logical, columns)),
        f"  T count: 4 for a Toffoli and {logical['t_per_rotation']} for a rotation, "
        f"for a total error of {logical['precision']:g}",
    ]
    if error := logical["approximation_error"]:
        lines.append(f"  Rounded angles or inexact Fourier transforms add an error of at most {error:.1e}")
    return lines


def _costs(result: Result) -> list[str]:
    logical, resources = result.report["logical"], result.report.get("resources")
    if resources is None:
        return [*_logical_costs(logical), *paragraphs(failure_sentences(result.report))]
    rows = _stage_rows(logical, _COLUMNS)
    change = resources["two_qubit_gates"] - logical["two_qubit_gates"]
    rows.append(("routing and resynthesis", f"{change:+,}", "", ""))
    headline = (
        f"Cost on {plain(result.device.name)}: {resources['qubits']:,} qubits, "
        f"{resources['two_qubit_gates']:,} {_GATE_NAMES[result.device.gate]} gates, "
        f"two-qubit depth {resources['two_qubit_depth']:,}"
    )
    noise = paragraphs([noise_finding(result.report["noise"])]) if "noise" in result.report else []
    return [headline, *table(rows), *noise]


def _verdict(report: Report) -> list[str]:
    validation = report["validation"]
    kind = kind_of(report)
    digits = score_digits(report)
    where = (
        " on sampled paths"
        if validation.get("sampled_paths")
        else _METHOD_NAMES.get(validation["method"], "")
    )
    lines = [f"Validation{where}: {'passed' if validation['passed'] else 'FAILED'}"]
    bound = "at most " if validation["distance_is_bound"] else ""
    if validation["fidelity"] is not None:
        lines += [
            f"  fidelity {validation['fidelity']:.8f}, "
            f"{kind.distance} distance {bound}{validation['distance']:.1e}",
            f"  flags read 0 with probability {validation['flag_probability']:.8f}, "
            f"{kind.mean} {validation['expectation']:.{digits}g}",
        ]
    if (gibbs := validation["gibbs_distance"]) is not None:
        lines.append(
            f"  trace distance to the exact Gibbs state {bound}{gibbs:.3g}, or {2 * gibbs:.3g} in trace norm"
        )
    lines += block_lines(validation.get("block_energies", []))
    if errors := validation["sampled_errors"]:
        parts = "syndrome and decoder"
        if paths := validation.get("sampled_paths"):
            lines.append(
                f"  {paths} paths through every stage compared with the target state, in size and sign"
            )
            parts = "decoder"
        lines.append(f"  {parts} run gate by gate on {errors} random errors of all weights")
    elif validation["method"] == "sampled":
        lines.append("  each stage of the logical circuit compared with the definition")
    lines += [f"  not checked: {part}" for part in validation["not_checked"]]
    return lines + [f"  - {plain(failure)}" for failure in validation["failures"]]


def _samples(report: Report) -> list[str]:
    _, unit, (best, *_) = best_shots(report)  # noise-free shots are all accepted
    score = f"{plain(unit)} {best['value']:.{unit_digits(report)}g}"
    which = "Best feasible" if has_feasible_shots(report) else "Best"
    return [
        f"{which} of {report['samples']['shots']:,} accepted noise-free shots: {score}",
        *assignment_lines(best["assignment"]),
    ]


def assignment_lines(assignment: list[int] | dict[str, int]) -> list[str]:
    """Of the problem's own variables, or by the input's names."""
    if isinstance(assignment, list):
        return [f"  x[0..{len(assignment) - 1}] = {' '.join(map(str, assignment))}"]
    parts = [f"{plain(name)}={value}" for name, value in itertools.islice(assignment.items(), _SHOWN_NAMES)]
    if len(assignment) > _SHOWN_NAMES:
        parts.append(f"and {len(assignment) - _SHOWN_NAMES:,} more, which --json gives")
    return textwrap.wrap(", ".join(parts), 100, initial_indent="  ", subsequent_indent="  ")
