"""What keeps a Hamiltonian from a degree."""

from ..candidates import Candidates


def obstacle(candidates: Candidates, degree: int) -> str:
    """Empty if nothing does."""
    code, distance, errors = candidates.code, candidates.code.distance, min(degree, candidates.code.length)
    if distance.exact and not distance.exceeds(2 * errors):
        return f"{distance.value} of the terms multiply to ±I, so the code's distance is {distance.value}"
    if not candidates.exact_decoders(errors):
        decoder = max(candidates.named, key=lambda one: (one.reach(code).radius, one.name == "lookup"))
        return f"the {decoder.name} decoder stops short, as {decoder.reach(code).limit}"
    if not candidates.fits(errors):
        return f"{len(candidates.blocks)} distinct weights need too many amplitudes"
    return ""
