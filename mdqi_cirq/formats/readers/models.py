"""A QUBO or Ising model, from a list of terms or a matrix."""

import dataclasses

import numpy as np

from ...compiler.errors import InputError
from ...problems import instances
from ...problems.instances import Instance, Pairs
from ...problems.matrices import quadratic_terms
from .grid import could_be_either, is_three_by_three
from .matrix_files import is_matrix, read_square
from .pairs import read_pairs
from .settings import declared_domain, read_objective
from .table import Table


def read_model(table: Table, name: str) -> Instance:
    """`name` is the format: qubo, qubo-terms or ising."""
    source = table.source
    domain = declared_domain(source)
    if domain and (domain == "spin") != (name == "ising"):
        source.notes.append(f"The file declares {domain} variables, and --format {name} overrides that.")
    objective, table = read_objective(table)
    if is_matrix(table, quadratic=True):
        terms = read_square(table, quadratic_terms)
        is_mqlib = False
        source.notes.insert(0, "Every entry of the matrix counts, on both sides of its diagonal.")
    else:
        terms, is_mqlib = _listed_terms(table, name, is_declared=domain is not None)
    terms = dataclasses.replace(
        terms,
        values=objective.scale * terms.values,
        constant=objective.scale * (objective.offset + terms.constant),
    )
    goal = source.reading.goal or objective.goal
    maximise = goal == "max" if goal else is_mqlib
    kind = "an Ising model, E = sum of J s s' and h s" if name == "ising" else "a QUBO"
    source.notes.insert(0, f"Read as {kind}, to be {aim(maximise=maximise)}.")
    return (instances.ising if name == "ising" else instances.qubo)(terms, maximise=maximise)


def aim(*, maximise: bool) -> str:
    return "maximised; --goal min minimises it" if maximise else "minimised; --goal max maximises it"


def _listed_terms(table: Table, name: str, *, is_declared: bool) -> tuple[Pairs, bool]:
    """With whether the file has MQLib's form. One that declares its variables, as dimod does, has terms."""
    if name != "qubo-terms" and not is_declared and is_three_by_three(table):
        if could_be_either(table):
            remedy = "Above terms, write i,j,weight. Label a matrix's rows and columns, or save it as .npy"
            raise InputError("line 1", "three lines of three numbers could be terms or a matrix", remedy)
        table.source.notes.append("The lines were taken for terms. A 3 × 3 matrix needs labels on its rows.")
    terms, has_sizes = read_pairs(table, quadratic=True)
    is_mqlib = name == "qubo" and has_sizes
    note = "Each line is a term, and counts once."
    if is_mqlib and _is_triangle(terms):
        terms = dataclasses.replace(terms, values=terms.values * np.where(terms.on_diagonal, 1, 2))
        note = (
            "As in MQLib, the lines are one triangle of a symmetric matrix, so each pair counts twice; "
            "--format qubo-terms counts it once."
        )
    table.source.notes.insert(0, note)
    return terms, is_mqlib


def _is_triangle(terms: Pairs) -> bool:
    """Whether no pair is listed in both orders."""
    first, second = terms.ends[~terms.on_diagonal].T
    return not np.isin(first * len(terms.names) + second, second * len(terms.names) + first).any()
