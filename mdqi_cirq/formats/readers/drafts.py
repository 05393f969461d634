"""The formats that state a model in its own terms, which is then expanded into parities."""

import dataclasses

from ...problems.instances import Instance
from ...problems.models.draft import Draft
from ...problems.models.encode import encode
from .hubo import read_hubo
from .lp import is_lp, read_lp
from .models import aim
from .reading import Reading
from .statements import read_lp_solve, read_opb, statement_format
from .table import Table


def read_algebraic(table: Table, name: str) -> Instance:
    """`name` is the format: lp, opb or hubo."""
    source = table.source
    if name == "hubo":
        kind, draft = "a polynomial", read_hubo(table)
    elif name == "opb":
        kind, draft = "an OPB file, on bits", read_opb(source)
    elif statement_format(source) and not is_lp(source):
        kind, draft = "an LP file of lp_solve", read_lp_solve(source)
    else:
        kind, draft = "an LP file", read_lp(source)
    instance = encode_as_asked(draft, source.reading)
    source.notes.insert(0, f"Read as {kind}, to be {aim(maximise=not instance.origin.lower_is_better)}.")
    return instance


def encode_as_asked(draft: Draft, reading: Reading) -> Instance:
    maximise = reading.goal == "max" if reading.goal else draft.maximise
    return encode(dataclasses.replace(draft, maximise=maximise), reading.penalty)
