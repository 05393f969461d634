"""The sections of a Hamiltonian's report that need no circuit. docs/hamiltonians.md gives the keys."""

from ..design.gibbs import Gibbs, shortfall
from ..design.result import Design
from ..problems.hamiltonian import Hamiltonian
from ..report_schema import GibbsSection, HamiltonianSection
from ..theory.figures import EXACT, UPPER_BOUND, Figure, unknown


def hamiltonian_section(problem: Hamiltonian, design: Design) -> HamiltonianSection:
    """The report's `hamiltonian`."""
    section: HamiltonianSection = {
        "qubits": problem.qubits,
        "terms": problem.constraints,
        "constant": problem.constant,
    }
    if (expanded := design.expanded) is not None:
        sizes = (site.tensors.shape[0] * site.tensors.shape[1] for site in expanded.reference.sites)
        section["bond_dimension"] = max(sizes)
        section["block_energies"] = problem.by_block(expanded.energies).tolist()
    if design.gibbs is not None:
        section["gibbs"] = _gibbs(problem, design.gibbs)
    return section


def _gibbs(problem: Hamiltonian, gibbs: Gibbs) -> GibbsSection:
    assert problem.beta is not None and problem.delta is not None
    energy = unknown("the spectrum is too large") if gibbs.energy is None else Figure(gibbs.energy)
    series = gibbs.fit.series
    return {
        "beta": problem.beta,
        "delta": problem.delta,
        "lowest_degree": gibbs.lowest_degree,
        "paper_degree": gibbs.paper_degree,
        "reached": Figure(gibbs.fit.distance, UPPER_BOUND if gibbs.fit.powers else EXACT).plain(),
        "energy": energy.plain(),
        "product": gibbs.is_product,
        "polynomial": gibbs.polynomial,
        "series": None if series is None else series.tolist(),
    }


def missed_delta(problem: Hamiltonian, gibbs: Gibbs | None) -> list[str]:
    """A warning if the state is further from the Gibbs state than the program allows."""
    if gibbs is None or problem.delta is None or gibbs.fit.distance <= problem.delta:
        return []
    return [f"The state misses its delta: {shortfall(gibbs, problem.delta)}."]
