"""Programs that declare their code, and those that `generate` makes of BCH and Reed–Muller codes."""

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq import InputError, Problem
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from mdqi_cirq.problems import generate
from mdqi_cirq.problems.problem import normalised

BCH = generate.bch(constraints=15, radius=2, weights=[1, 3])
REED_MULLER = generate.reed_muller(order=1, bits=4, weights=[1, 3])


def lightest_word(rows):
    words = np.arange(1, 2 ** len(rows))[:, None] >> np.arange(len(rows)) & 1
    return words[~(words @ rows % 2).any(axis=1)].sum(axis=1).min()


@pytest.mark.parametrize(
    ("document", "family", "distance"),
    [
        (BCH, "BCH", 5),
        (generate.bch(constraints=12, radius=2, weights=[2], seed=1), "BCH", 5),
        (generate.bch(constraints=8, radius=1, extended=True, weights=[1, 3]), "extended BCH", 4),
        (generate.bch(constraints=7, radius=2, weights=[1]), "BCH", 7),
        (REED_MULLER, "Reed–Muller", 8),
    ],
)
def test_a_generated_program_has_the_code_that_it_declares(document, family, distance):
    problem = from_document(document, "")
    found = mdqi_cirq.predict(problem, rivals=False).report["problem"]
    assert (found["family"], found["distance"], found["degree"]) == (family, distance, (distance - 1) // 2)
    assert lightest_word(problem.rows) == distance


@pytest.mark.parametrize(("document", "decoder"), [(BCH, "bch"), (REED_MULLER, "reed-muller")])
def test_a_declared_code_compiles_and_is_kept_in_a_saved_result(document, decoder, tmp_path):
    mdqi_cirq.compile(from_document(document, ""), "all-to-all", decoder=decoder, effort=0).save(tmp_path)
    again = mdqi_cirq.load_result(tmp_path)
    assert again.problem.code == document["code"]
    assert mdqi_cirq.validate(again, method="sparse").failures == ()


def test_normalising_and_writing_keep_the_declaration():
    assert to_document(normalised(from_document(BCH, "")))["code"] == BCH["code"]


def swapped(points):
    return [points[1], points[0], *points[2:]]


@pytest.mark.parametrize(
    ("document", "change", "place", "cause"),
    [
        (BCH, {"radius": 3}, "code.radius", "power sum S_5"),
        (BCH, {"points": swapped(BCH["code"]["points"])}, "code.radius", "power sum S_1"),
        (BCH, {"modulus": 0b11001}, "code.radius", "power sum S_3"),
        (BCH, {"modulus": 0b10101}, "code.modulus", ""),
        (BCH, {"modulus": None}, "code.modulus", "missing"),
        (BCH, {"modulus": None, "points": None}, "code", "usual order"),
        (BCH, {"radius": None}, "code.radius", "missing"),
        (BCH, {"radius": 1.5}, "code.radius", "1.5"),
        (BCH, {"order": 1}, "code.order", "no such key"),
        (BCH, {"family": "golay"}, "code.family", "no family 'golay'"),
        (BCH, {"points": [1, 2]}, "code.points", "there are 2, for 15"),
        (BCH, {"points": "all"}, "code.points", "not a list"),
        (BCH, {"points": [1] * 15}, "code.points[1]", ""),
        (BCH, {"points": list(range(2, 17))}, "code.points[14]", "found 16"),
        (BCH, {"points": list(range(15))}, "code.points[0]", "odd weight"),
        (BCH, {"family": "reed-muller", "order": 1, "radius": None, "modulus": None}, "code", "2^n"),
        (REED_MULLER, {"order": 2}, "code.order", "rank 5, and these have rank 11"),
        (REED_MULLER, {"points": None}, "code", "fail the rows' checks"),
        (REED_MULLER, {"points": swapped(REED_MULLER["code"]["points"])}, "code", "fail the rows' checks"),
    ],
)
def test_a_false_declaration_is_refused(document, change, place, cause):
    code = {key: value for key, value in (document["code"] | change).items() if value is not None}
    with pytest.raises(InputError) as caught:
        from_document(document | {"code": code}, "")
    assert caught.value.place == place
    assert cause in caught.value.cause


def test_a_declaration_in_the_usual_order_needs_no_points():
    rows = mdqi_cirq.load("example:bch15").rows
    assert Problem(rows, 0, code={"family": "bch", "radius": 2}).make_code().structure.radius == 2
    with pytest.raises(InputError, match="over F_2, and this is over F_3"):
        Problem(rows, 0, p=3, code={"family": "bch", "radius": 2})
    with pytest.raises(InputError, match="not a table of keys"):
        Problem(rows, 0, code="bch")


@pytest.mark.parametrize(
    ("make", "flags", "place"),
    [
        (generate.bch, {"constraints": 2, "radius": 1}, "--constraints"),
        (generate.bch, {"constraints": 15, "radius": 8}, "--radius"),
        (generate.reed_muller, {"order": 3, "bits": 4}, "--order"),
        (generate.reed_muller, {"order": 1, "bits": 13}, "--bits"),
    ],
)
def test_a_code_that_cannot_be_generated_names_its_flag(make, flags, place):
    with pytest.raises(InputError) as caught:
        make(weights=[1], **flags)
    assert caught.value.place == place
