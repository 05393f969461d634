import itertools

import networkx
import numpy as np
import pytest

from mdqi_cirq.compiler.dicke.ladder import ladder
from mdqi_cirq.compiler.dicke.shape import grow_forest, grow_tree
from mdqi_cirq.compiler.dicke.waves import two_errors_in_blocks, two_tilted_errors
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.counts import cz_count
from mdqi_cirq.compiler.native.lower import lower
from mdqi_cirq.compiler.native.timing import depth
from support import bit_table, logical_state, same_state


def between(points):
    return abs(points[:, None] - points).sum(axis=2)


@pytest.mark.parametrize("seed", range(6))
def test_two_waves_on_any_tree_make_the_tilted_state(seed):
    rng = np.random.default_rng(seed)
    size = 2 + seed
    counts, tilts = rng.normal(size=3), rng.normal(size=size)
    counts /= np.linalg.norm(counts)
    builder = Builder("dicke", size)
    two_tilted_errors(builder, grow_tree(range(size), rng.random((size, size)) * 3, tilts**2), counts, tilts)
    errors, wanted = bit_table(size), np.zeros(2**size)
    for weight, amplitude in enumerate(counts):
        products = np.where(errors, tilts, 1).prod(axis=1) * (errors.sum(axis=1) == weight)
        wanted += amplitude * products / np.linalg.norm(products)
    assert same_state(logical_state(builder.build()), wanted)
    assert cz_count(builder.build()) <= 4 * size - 5


@pytest.mark.parametrize("seed", range(20))
def test_two_waves_make_any_table_of_any_blocks(seed):
    rng, count = np.random.default_rng(seed), 1 + seed % 5
    numbers = rng.permutation([*range(count), *rng.integers(count, size=3)])
    blocks = [np.flatnonzero(numbers == block).tolist() for block in range(count)]
    table = np.triu(rng.normal(size=(count + 1,) * 2) * (rng.random((count + 1,) * 2) > 0.2))
    table[0, 0] = 0.5
    for block in np.flatnonzero(np.bincount(numbers) == 1) + 1:
        table[block, block] = 0
    table /= np.linalg.norm(table)
    distances = between(rng.integers(4, size=(len(numbers), 2))) if seed % 4 else None
    builder = Builder("dicke", len(numbers))
    two_errors_in_blocks(builder, grow_forest(blocks, distances, rng.random(len(numbers))), table)
    layers = [
        (0, 0, *sorted(numbers[error > 0] + 1))[-2:] if error.sum() <= 2 else None
        for error in bit_table(len(numbers))
    ]
    wanted = [table[layer] / layers.count(layer) ** 0.5 if layer else 0 for layer in layers]
    assert same_state(logical_state(builder.build()), wanted)
    assert cz_count(builder.build()) <= 4 * len(numbers) - 3 - 2 * count + (count - 1) ** 2


@pytest.mark.parametrize("seed", range(3))
def test_a_tree_is_a_shortest_one(seed):
    rng = np.random.default_rng(seed)
    distances = between(rng.permutation(list(np.ndindex(6, 6)))[:14])
    tree = grow_tree(range(14), distances, rng.random(14))
    assert networkx.is_arborescence(networkx.DiGraph(tree)) and len(tree) == 13
    shortest = networkx.minimum_spanning_tree(networkx.Graph(distances)).size("weight")
    assert sum(distances[edge] for edge in tree) == shortest


def test_on_a_grid_the_waves_need_only_couplers_and_half_of_a_ladders_depth():
    distances, builder = between(np.array(list(itertools.product(range(6), repeat=2)))), Builder("dicke", 36)
    two_tilted_errors(builder, grow_tree(range(36), distances, np.ones(36)), np.full(3, 3**-0.5), np.ones(36))
    waves, line = (lower(circuit, range(36), 36) for circuit in (builder.build(), ladder(36, 2)))
    assert (distances[tuple(waves.qubits[waves.kinds > 0].T)] == 1).all()
    assert depth(waves) < depth(line) / 2
