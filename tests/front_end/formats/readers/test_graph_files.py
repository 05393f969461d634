"""METIS, graph6, GraphML, GML and Matrix Market graphs, against the graphs that were written."""

import io
import itertools

import networkx
import numpy as np
import pytest
import scipy.io

from mdqi_cirq import InputError
from support_units import assert_means, cut_of, notes


def random_graph(seed, weighted=True):
    graph = networkx.gnm_random_graph(7, 4 + 2 * seed, seed=seed)
    if weighted:
        rng = np.random.default_rng(seed)
        networkx.set_edge_attributes(graph, {edge: int(rng.integers(1, 9)) for edge in graph.edges}, "weight")
    return graph


def assert_is(problem, graph):
    assert_means(problem, list(graph), cut_of(list(graph.edges(data="weight", default=1))))


def written(write, graph, **options):
    write(graph, stream := io.BytesIO(), **options)
    return stream.getvalue()


def metis(graph, flags=""):
    lines = [f"% a graph\n{len(graph)} {graph.number_of_edges()} {flags}"]
    code = flags.split()[0].zfill(3) if flags else "000"
    own = int(code[0]) + (int([*flags.split(), "1"][1]) if code[1] == "1" else 0)
    for node in sorted(graph):
        cells = [
            f"{other} {data['weight']}" if code[2] == "1" else other for other, data in graph[node].items()
        ]
        lines.append(" ".join(map(str, [9] * own + cells)))
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("name", ["g.metis", "g.graph", "g.txt"])
@pytest.mark.parametrize("flags", ["", "0", "1", "010", "011 2", "111"])
@pytest.mark.parametrize("seed", range(3))
def test_metis_lists_each_vertexs_neighbours(seed, flags, name, read):
    graph = random_graph(seed, weighted=flags[:3].endswith("1"))
    graph = networkx.convert_node_labels_to_integers(graph, 1)
    assert_is(read(metis(graph, flags), name), graph)


def test_a_ring_in_metis_is_also_an_edge_list(read):
    ring = networkx.cycle_graph(range(1, 7))
    for name, kind in (("g.metis", None), ("g.graph", "maxcut"), ("g.txt", "metis")):
        assert_is(read(metis(ring), name, format=kind), ring)
    with pytest.raises(InputError, match='`format="maxcut"` in `load` for edges, or `format="metis"`'):
        read(metis(ring))
    triangles = networkx.Graph(tuple(ring[node]) for node in ring)
    assert_is(read(metis(ring), format="maxcut"), triangles)


def test_no_order_of_a_triangles_edges_passes_for_metis(read):
    triangle = networkx.cycle_graph([1, 2, 3])
    for edges in itertools.permutations(triangle.edges):
        assert_is(read("3 3\n" + "".join(f"{u} {v}\n" for u, v in edges)), triangle)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("write", [networkx.write_graph6, networkx.write_sparse6])
@pytest.mark.parametrize("size", [2, 6, 10, 28, 36, 60, 63, 200])  # 28 and 60 start with a bracket, 36 with c
def test_graph6_and_sparse6_are_known_by_their_content(size, write, header, read):
    graph = networkx.gnm_random_graph(size, 2 * size, seed=size)
    problem = read(written(write, graph, header=header))
    used = [node for node in graph if graph.degree(node)]
    edges = {tuple(used[place] for place in np.flatnonzero(row)) for row in problem.rows}
    assert edges == {tuple(sorted(edge)) for edge in graph.edges}


def test_one_of_several_graphs_is_chosen(read):
    graphs = [random_graph(seed, weighted=False) for seed in range(3)]
    data = b"".join(networkx.to_graph6_bytes(graph, header=False) for graph in graphs)
    assert_is(read(data, part=2), graphs[1])
    with pytest.raises(InputError, match=r"holds 3 graphs\. Choose with `part`"):
        read(data)


@pytest.mark.parametrize("write", [networkx.write_graphml, networkx.write_gml])
@pytest.mark.parametrize("kind", [networkx.Graph, networkx.DiGraph, networkx.MultiGraph])
def test_graphml_and_gml_keep_names_weights_and_parallel_edges(kind, write, read):
    graph = kind()
    graph.add_weighted_edges_from(
        [("Zürich", "b c", 1.5), ("b c", "d", -2.0), ("d", "b c", 1e-5), ("d", "d", 3.0)]
    )
    graph.add_edge("d", "e", toll=4)
    problem = read(written(write, graph))
    assert_is(problem, graph)
    assert "ignored: 'toll'" in notes(problem)


def graphml(body, keys=""):
    return f'<?xml version="1.0"?>\n<graphml>{keys}\n<graph>{body}</graph></graphml>'


NODES = '<node id="a"/><node id="b"/><node id="c"/>'
EDGES = '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">1e-2</data></edge>'
KEY = '<key id="w" for="edge" attr.name="Weight" attr.type="string"><default>3</default></key>'
GML = 'Creator "someone"\ngraph\n[\n node [ id 1 ] node [ id 2 ] node [ id 3 ]\n{}\n]\n'


def test_a_default_weight_counts(read):
    assert_means(read(graphml(NODES + EDGES, KEY)), list("abc"), cut_of([("a", "b", 3), ("b", "c", 0.01)]))


def test_gml_as_other_programs_write_it(read):
    edges = [(1, 2, "1e-02"), (2, 3, "4"), (2, 3, "0.5")]
    text = GML.format("\n".join(f"edge [ source {u} target {v} value {value} ]" for u, v, value in edges))
    assert_means(read(text), [1, 2, 3], cut_of([(u, v, float(value)) for u, v, value in edges]))


def test_a_symmetric_pattern_is_a_graph_unless_a_flag_is_for_checks(read):
    graph = random_graph(3, weighted=False)
    matrix = networkx.to_scipy_sparse_array(graph)
    scipy.io.mmwrite(stream := io.BytesIO(), matrix, field="pattern", symmetry="symmetric")
    assert_is(read(stream.getvalue()), networkx.convert_node_labels_to_integers(graph, 1))
    assert read(stream.getvalue(), constraints="rows").origin.unit == "satisfied weight"


ENTITY = '<?xml version="1.0"?>\n<!DOCTYPE graphml [<!ENTITY a "b">]>\n<graphml><graph>&a;</graph></graphml>'


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("3 2\n2\n1 3\n1\n", "g.metis", "line 3: vertex 3 does not list vertex 2"),
        ("3 2\n2\n1 3\n", "g.metis", "line 1: it declares 2 edges, and the lists have 3 ends"),
        ("3 2\n2\n1 4\n2\n", "g.metis", "line 3: '4' is not a vertex from 1 to 3"),
        ("2 1 1\n2 5\n1 6\n", "g.metis", "line 2: vertex 2 does not list vertex 1 in return, with the same"),
        ("2 1\n2\n1\n1\n", "g.metis", "line 4: line 1 declares only 2 vertices"),
        ("4000000000 1\n2\n1\n", "g.metis", "line 1: 4,000,000,000 variables are too many"),
        ("EhE\n", "g.g6", "line 1: graph6 needs 3 letters for 6 vertices, and 2 follow"),
        ("Eh3G\n", "g.g6", "line 1: this is not graph6"),
        (":~~~~~~~~A\n", "g.s6", "line 1: 68,719,476,735 variables are too many"),
        (ENTITY, "g", "line 2: the DOCTYPE has declarations"),
        (graphml(NODES + EDGES, KEY)[:-12], "g", "line 3: not valid XML"),
        (graphml(NODES + EDGES), "g", "not valid GraphML (Bad GraphML data: no key w"),
        (graphml(NODES + EDGES.replace("1e-2", "far"), KEY), "g", "edge 'b' to 'c': its weight is 'far'"),
        (graphml(f"{NODES}</graph><graph>{EDGES}", KEY), "g", "of 2 edges, only 0 are"),
        (graphml(NODES + EDGES.replace('"c"', '"z"'), KEY), "g", "a node that is not declared"),
        (graphml(NODES + EDGES, KEY.replace("Weight", "bias")), "g", "'bias' suggests a model"),
        (GML.format("edge [ source 1 target 4 ]"), "g", "undefined target 4"),
        (GML.format("edge [ source 1 target 2 ] ;"), "g", "line 5: not valid GML"),
        (GML.format("edge [ source 1 target 2 weight NAN ]"), "g", "its weight is 'nan'"),
    ],
    ids=lambda value: value[:16],
)
def test_a_damaged_graph_is_refused_with_its_place_and_cause(text, name, message, read):
    with pytest.raises(InputError) as error:
        read(text, name)
    assert message in str(error.value)
