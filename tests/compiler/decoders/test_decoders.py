import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.constructions.choice import construction_for
from mdqi_cirq.compiler.decoders.linear import LinearDecoder
from mdqi_cirq.compiler.decoders.lookup import LookupDecoder
from mdqi_cirq.compiler.decoders.majority import MajorityDecoder
from mdqi_cirq.compiler.ir.builder import Builder, join
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.design.settle import make_program
from support import errors_up_to, graph_problem, random_problem, seeds

DECODERS = [LinearDecoder(), LookupDecoder(), MajorityDecoder()]


def every_error(length, degree):
    return errors_up_to(length, degree).astype(np.uint8)


def assert_clears_every_error(program, decoder, options, trial=0):
    errors = every_error(program.code.length, program.degree)
    found = construction_for(program, options).decoding(decoder, trial)
    bits = run_classical(join([found.compute, found.clear]), errors.T)
    kept = list(found.syndrome.wires)
    assert np.array_equal(bits[kept], found.syndrome.checks.astype(int) @ errors.T % 2)
    assert not np.delete(bits, kept, axis=0).any()
    return found


@pytest.mark.parametrize("textbook", [False, True])
@pytest.mark.parametrize("seed", seeds(15, 25))
def test_gates_and_classical_twin_correct_all_that_the_decoder_claims(seed, textbook):
    program = make_program(random_problem(np.random.default_rng(seed), 12))
    code, able = program.code, [one for one in DECODERS if one.reach(program.code).radius >= program.degree]
    assert able
    for decoder in able:
        for trial in range(2):
            assert_clears_every_error(program, decoder, Options(seed, 0, textbook), trial)
        for error in every_error(code.length, program.degree)[::7]:
            assert np.array_equal(
                decoder.decode(code, program.degree, error.astype(int) @ code.rows % 2), error
            )


@pytest.mark.parametrize(
    "graph",
    [
        networkx.complete_graph(5),
        networkx.cycle_graph(11),
        networkx.dodecahedral_graph(),
        networkx.hexagonal_lattice_graph(2, 2),
        networkx.lollipop_graph(4, 3),
        networkx.disjoint_union(networkx.cycle_graph(7), networkx.cycle_graph(8)),
    ],
)
def test_majority_reaches_half_the_girth_of_any_graph(graph):
    program = make_program(graph_problem(graph, None, decoder="majority"))
    assert program.degree == (networkx.girth(graph) - 1) // 2
    assert_clears_every_error(program, MajorityDecoder(), Options())


def test_majority_stays_small_where_no_table_could_be_listed():
    program = make_program(graph_problem(networkx.cycle_graph(61), 30, decoder="majority"))
    found, rng = construction_for(program, Options()).decoding(MajorityDecoder(), 0), np.random.default_rng(0)
    errors = np.array([rng.permutation(61) < weight for weight in range(31) for _ in range(8)], np.uint8)
    bits = run_classical(join([found.compute, found.clear]), errors.T)
    assert not np.delete(bits, found.syndrome.wires, axis=0).any()
    assert count(found.clear).toffoli <= 60


@pytest.mark.parametrize("decoder", DECODERS[1:])
def test_a_syndrome_of_too_heavy_an_error_decodes_to_none(decoder):
    code = make_program(graph_problem(networkx.cycle_graph(6), 2)).code
    assert decoder.decode(code, 2, code.rows[[0, 2, 4]].sum(axis=0) % 2) is None


class Borrowed:
    """A user's decoder, which may forget to clear anything."""

    name = "borrowed"
    reach, decode = LookupDecoder().reach, LookupDecoder().decode

    def __init__(self, works):
        self.works = works

    def circuit(self, task):
        return LookupDecoder().circuit(task) if self.works else (Builder("decoder").build(), task.syndrome)


def test_a_users_decoder_compiles_and_its_result_can_be_reopened(tmp_path):
    result = mdqi_cirq.compile("example:ring5", decoder=Borrowed(works=True), effort=0)
    result.save(tmp_path)
    assert result.report["decoder"] == "borrowed"
    assert mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path))


def test_a_users_wrong_decoder_is_caught_while_compiling():
    with pytest.raises(ValueError, match="borrowed decoder leaves wire"):
        mdqi_cirq.compile("example:ring5", decoder=Borrowed(works=False), effort=0)
