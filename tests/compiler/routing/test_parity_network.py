import itertools

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.noise.hazards import Hazards
from mdqi_cirq.compiler.routing.linear_network import find_linear_network
from mdqi_cirq.compiler.routing.parity_network import Parities, find_network
from mdqi_cirq.compiler.routing.patch import patch_at
from mdqi_cirq.compiler.routing.steiner import gathering_costs
from mdqi_cirq.compiler.target import Target

RING = mdqi_cirq.grid(3, 3, dead_qubits=[(0, 1)])
SITES = tuple((0, column) for column in range(8))
TRIANGLES = Target(
    "triangles", "cz", SITES, (*itertools.pairwise(SITES), *zip(SITES, SITES[2:], strict=False))
)
EVEN = Hazards(np.full((8, 8), 2e-3), np.full(8, 5e-4), np.full(8, 8e-3))


@pytest.mark.parametrize("device", [RING, TRIANGLES])
def test_a_sum_costs_what_the_smallest_tree_through_its_sites_does(device):
    graph, costs = networkx.Graph(device.couplers), gathering_costs(patch_at(device, device.qubits))
    sets = [{site for bit, site in enumerate(device.qubits) if mask >> bit & 1} for mask in range(1, 256)]
    connected = [sites for sites in sets if networkx.is_connected(graph.subgraph(sites))]
    trees = [min(len(tree) for tree in connected if tree >= sites) for sites in sets]
    assert costs[1:].tolist() == [2 * tree - len(sites) - 1 for tree, sites in zip(trees, sets, strict=True)]


@pytest.mark.parametrize("device", [RING, TRIANGLES])
@pytest.mark.parametrize("seed", range(3))
def test_a_network_meets_every_parity_on_couplers_and_gathers_each_bit(device, seed):
    rng, patch = np.random.default_rng(seed), patch_at(device, device.qubits)
    pairs = (4 << rng.choice(6, (2, 2), replace=False)).tolist()
    groups = tuple(
        (1 << own, 1 << own | a, 1 << own | b, 1 << own | a | b) for own, (a, b) in enumerate(pairs)
    )
    parities, layout = (
        Parities(groups, (0, 1), (0, 0, *(4 << np.arange(6))), np.full(8, 1 / 8)),
        rng.permutation(8),
    )
    first = find_network(parities, patch, EVEN, layout, 10, rng)
    network = find_network(parities, patch, EVEN, layout, 10, rng, first)
    assert network.loss <= first.loss
    held = (1 << np.argsort(layout)).tolist()
    met, busy = set(held), []
    for layer, control, target in network.gates.tolist():
        assert tuple(sorted((patch.sites[control], patch.sites[target]))) in device.couplers
        held[target] ^= held[control]
        met.add(held[target])
        busy += [(layer, control), (layer, target)]
    assert met.issuperset(itertools.chain(*groups)) and len(set(busy)) == len(busy)
    assert [sum(mask >> own & 1 for mask in held) for own in (0, 1)] == [1, 1]


@pytest.mark.parametrize("device", [RING, TRIANGLES])
@pytest.mark.parametrize("seed", range(3))
def test_a_linear_network_leaves_the_wanted_sum_on_every_site(device, seed):
    rng, patch, sums = np.random.default_rng(seed), patch_at(device, device.qubits), np.eye(8, dtype=np.uint8)
    for _ in range(7):
        control, target = rng.choice(8, 2, replace=False)
        sums[target] ^= sums[control]
    blocks = [range(3), range(3, 8)]
    sites, cnots = find_linear_network(sums, blocks, np.full(8, 1 / 8), patch, EVEN, 60, rng)
    held = np.eye(8, dtype=np.uint8)[np.argsort(sites)]
    for control, target in cnots.tolist():
        assert tuple(sorted((patch.sites[control], patch.sites[target]))) in device.couplers
        held[target] ^= held[control]
    assert (held == sums).all()
