"""What a streamed circuit's narrow decoder can cost the score, or what keeps it from being used."""

import math

from ..compiler.compilation import Compilation
from ..compiler.constructions.streamed import MOST_FAILURES
from ..design.advice import TIP
from ..design.result import Design
from ..report_schema import Report


def with_rare_failures(report: Report, design: Design, state: Compilation) -> Report:
    """Adds `logical.failures` if the decoder leaves out rare cases, or else a warning on one that would.

    The failed share ε of the state is lost from both sides of the expectation, which costs 2ε of the gain
    if those errors are no different from others. Whatever they become, the state moves by at most 2√ε in
    trace distance, and the score by that share of its range.
    """
    decoding, program = state.require_plan().decoding, state.program
    if rate := decoding.failure_rate:
        expected, guess = report["prediction"]["expectation"], report["prediction"]["random"]
        span = 2 * sum(abs(block.weight) * block.size for block in design.given.groups)
        logical = report["logical"].copy()
        logical["failures"] = {
            "rate": rate,
            "expected_loss": None if expected is None else 2 * rate * (expected - guess),
            "most_loss": 2 * math.sqrt(rate) * span,
        }
        return report | {"logical": logical}
    decoder = next(one for one in program.decoders if one.name == decoding.decoder)
    offered = decoder.narrow_failure_rate(program.code, program.degree) if state.logical.bits else None
    if offered is None or (offered > MOST_FAILURES and not program.allow_failures):
        return report
    return report | {"warnings": [*report.get("warnings", ()), _advice(offered)]}


def _advice(rate: float) -> str:
    if rate > MOST_FAILURES:
        return (
            f"The decoder stays exact. In a field this small the narrow one would get {rate:.1e} of the "
            f"shots wrong, and at most {MOST_FAILURES:g} is allowed."
        )
    return (
        f"{TIP}--allow-failures takes a decoder with about a third of the qubits and some more Toffolis, "
        f"which gets {_one_in(rate)} wrong."
    )


def failure_sentences(report: Report) -> list[str]:
    if "logical" not in report or not (failures := report["logical"].get("failures")):
        return []
    opening = f"The decoder leaves out rare cases, and gets {_one_in(failures['rate'])} wrong."
    expected, guess = report["prediction"]["expectation"], report["prediction"]["random"]
    if expected is None or expected <= guess:
        return [opening]
    likely, most = 2 * failures["rate"], failures["most_loss"] / (expected - guess)
    return [
        f"{opening} That should cost {100 * likely:.2g}% of the gain over guessing, and at worst {most:.1%}."
    ]


def _one_in(rate: float) -> str:
    return f"about 1 shot in {float(f'{1 / rate:.2g}'):,.0f}"
