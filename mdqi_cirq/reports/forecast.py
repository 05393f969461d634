"""The sections of a report that need no circuit. docs/outputs.md and docs/predictions.md give the keys."""

import numpy as np

from ..compiler.program import Program, Tilted
from ..design.result import Design
from ..problems.hamiltonian import Hamiltonian
from ..report_schema import (
    AmplitudesSection,
    PredictionFigures,
    PredictionSection,
    ProblemSection,
    ProfileFigure,
    Report,
    TheorySection,
)
from ..theory import asymptotic
from ..theory.accepted import decoder_record
from ..theory.counting import log2_profile_bound
from ..theory.failure_rates import failure_rates
from ..theory.figures import ASYMPTOTIC, EXACT, UPPER_BOUND, Figure, unknown
from ..theory.finite import eigenvalue_if_listable
from ..theory.postselection import LEAST_ACCEPTANCE
from ..theory.prediction import Scores
from ..version import VERSION
from .hamiltonian import hamiltonian_section, missed_delta

FORMAT = 1

_MOST_LISTED = 1_000_000  # layers times blocks, in a report's table of amplitudes


def forecast(design: Design, scores: Scores) -> Report:
    """What every report starts with."""
    program = design.program
    report: Report = {
        "format": FORMAT,
        "version": VERSION,
        "problem": _problem(design),
        "amplitudes": _amplitudes(design),
        "prediction": _prediction(scores),
    }
    if isinstance(design.problem, Hamiltonian):
        report["amplitudes"] = ({} if design.expanded else report["amplitudes"]) | {"name": "polynomial"}
        report["hamiltonian"] = hamiltonian_section(design.problem, design)
        report["warnings"] = [*design.warnings, *missed_delta(design.problem, design.gibbs)]
        return report
    if design.merges:
        report["merged"] = [
            {"constraints": list(one.constraints), "weight": one.weight, "targets": list(one.targets)}
            for one in design.merges
        ]
    if program.fallible and (kept := scores.own.postselection):
        report["failures"] = {
            **decoder_record(design.constraints, program.degree, program.fallible),
            "acceptance": kept.acceptance.plain(),
            "average": kept.average.plain(),
            **failure_rates(design.constraints, program, scores.own.state),
        }
    if design.tried:
        report["degrees"] = [
            {"degree": degree, "expectation": one.expectation.plain(), "acceptance": one.acceptance.plain()}
            for degree, one in design.tried.items()
        ]
    return report | {"warnings": _warnings(design, scores)}


def _problem(design: Design) -> ProblemSection:
    problem, code = design.problem, design.constraints.code
    section: ProblemSection = {
        "name": problem.name,
        "p": problem.p,
        "constraints": problem.constraints,
        "variables": problem.variables,
        "rank": code.rank,
        "distance": code.distance.value,
        "distance_exact": code.distance.exact,
        "degree": _degree(design),
        "blocks": [
            {"weight": block.weight, "size": block.size, "accepted": block.accepted}
            for block in design.constraints.groups
        ],
    }
    if problem.modulus:
        section["modulus"] = problem.modulus
    if code.field.is_binary and code.structure:
        section["family"] = code.structure.name
    return section


def _degree(design: Design) -> int:
    """The problem's own, which for a Hamiltonian may pass the most errors that the program has."""
    assert isinstance(design.problem.degree, int)
    return design.problem.degree


def _amplitudes(design: Design) -> AmplitudesSection:
    """With their values: those from a search cannot be worked out again, and a saved circuit needs them."""
    choice, amplitudes = design.problem.amplitudes, design.program.amplitudes
    section: AmplitudesSection = {"name": choice if isinstance(choice, str) else "table"}
    if isinstance(amplitudes, Tilted):
        tilts = amplitudes.tilts[design.constraints.block_of]
        return section | {"counts": amplitudes.counts.tolist(), "tilts": tilts.tolist()}
    section["layers"] = len(amplitudes.layers)
    if amplitudes.layers.size <= _MOST_LISTED:
        section |= {"errors": amplitudes.layers.tolist(), "values": amplitudes.values.tolist()}
    return section


def _prediction(scores: Scores) -> PredictionSection:
    figures: PredictionFigures = {
        "expectation": scores.own.expectation.plain(),
        "acceptance": scores.own.acceptance.plain(),
        "formula": Figure(scores.formula).plain(),
        "random": Figure(scores.random).plain(),
        "univariate": scores.univariate.plain(),
        "weight_aware_univariate": scores.weight_aware.plain(),
    }
    acceptance = figures["acceptance"]["value"]
    assert acceptance is not None
    return {
        "expectation": figures["expectation"]["value"],
        "acceptance": acceptance,
        "formula": float(scores.formula),
        "random": float(scores.random),
        "univariate": figures["univariate"]["value"],
        "weight_aware_univariate": figures["weight_aware_univariate"]["value"],
        "exact": scores.own.expectation.kind == EXACT,
        "figures": figures,
    }


def _warnings(design: Design, scores: Scores) -> list[str]:
    program, found = design.program, list(design.warnings)
    value, acceptance = scores.own.expectation.value, scores.own.acceptance.value or 0
    rounding = design.constraints.rounding
    should_gain = scores.formula > scores.random + rounding
    if design.problem.amplitudes == "rectangle" and not should_gain:
        gains = value is not None and value > scores.random + rounding
        exception = ", but for short codewords" if gains else ""
        found.append(
            f"The paper's rectangle gains nothing over guessing here{exception}: "
            "a block's window is one count wide until it has 4 errors. Use --amplitudes auto."
        )
    if value is not None and value < scores.random - rounding:
        neglected = "the decoder never failed" if program.fallible else "no 2l + 1 rows summed to zero"
        cause = f": the formula holds only if {neglected}" if should_gain else ""
        remedy = " --amplitudes best is never worse." if scores.own.expectation.kind == EXACT else ""
        found.append(f"This is worse than guessing{cause}.{remedy}")
    if acceptance < LEAST_ACCEPTANCE:
        found.append(
            f"The {program.decoders[0].name} decoder loses over {1 - LEAST_ACCEPTANCE:.0%} of the shots."
        )
    return found


def theory_section(design: Design, scores: Scores) -> TheorySection:
    """What the paper's theorems give for these blocks at this degree, if the decoder never fails."""
    program, blocks, offset = design.program, design.constraints.blocks, design.constraints.offset
    gamma, guess = asymptotic.gamma_of(blocks, program.degree), offset + float(blocks.means @ blocks.sizes)
    violated = asymptotic.violated_shares(blocks, gamma.alpha)
    top = _eigenvalue(design, scores)
    limit = guess + blocks.length * gamma.value
    section: TheorySection = {
        "eigenvalue": top.plain(),
        "limit": Figure(limit, UPPER_BOUND).plain(),
        "gamma": Figure(gamma.value, ASYMPTOTIC).plain(),
        "alpha": {"value": gamma.alpha.tolist(), "kind": ASYMPTOTIC},
        "beta": {"value": violated.tolist(), "kind": ASYMPTOTIC},
    }
    if len(blocks) == 2:
        kappas = -2 * blocks.means / blocks.spreads
        regime = asymptotic.two_block_regime(
            blocks.spreads, blocks.sizes, program.degree / blocks.length, kappas
        )
        section["regime"] = {**Figure(regime.leading_term, ASYMPTOTIC).plain(), "name": regime.name}
    if program.code.field.is_binary:
        section["log2_assignments"] = _profile(program, blocks.sizes, violated)
    elif program.code.points is not None and not design.merges:
        total, rival = (
            float(blocks.weights @ blocks.sizes),
            asymptotic.prange_limit(blocks, program.code.rank),
        )
        section["opi_ratio"] = Figure((1 + limit / total) / 2, ASYMPTOTIC).plain()
        section["prange_ratio"] = Figure((1 + rival / total) / 2, ASYMPTOTIC).plain()
    return section


def _eigenvalue(design: Design, scores: Scores) -> Figure:
    """Of the paper's matrix. It is not solved again where the amplitudes are its eigenvector."""
    program, constraints, choice = design.program, design.constraints, design.problem.amplitudes
    follows_formula = not program.fallible and program.code.distance.exceeds(2 * program.degree + 1)
    is_table = not isinstance(program.amplitudes, Tilted)
    if choice == "optimal" or (choice == "best" and is_table and follows_formula):
        return Figure(scores.formula)
    if (top := eigenvalue_if_listable(constraints.blocks, program.degree)) is None:
        return unknown("there are too many layers to list")
    return Figure(constraints.offset + top)


def _profile(program: Program, sizes: np.ndarray, violated: np.ndarray) -> ProfileFigure:
    code, profile = program.code, np.rint(violated * sizes).astype(int)
    distance = code.distance.value or 2 * code.length + 1
    bound = log2_profile_bound(sizes, profile, variables=code.variables, distance=distance)
    return {**Figure(bound, UPPER_BOUND).plain(), "violated": profile.tolist()}
