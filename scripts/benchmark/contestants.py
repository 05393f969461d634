"""Each way to get a circuit onto Willow. All return their `figures`.

The seconds cover compilation only: not imports, nor building or converting a peer's input.
"""

import math
import resource
import statistics
import sys
import time
import tracemalloc

import mdqi_cirq
from mdqi_cirq.hardware_profiles.google import built_in

WILLOW = built_in("willow_pink")
EDGES = [(WILLOW.qubits.index(first), WILLOW.qubits.index(second)) for first, second in WILLOW.couplers]
SEEDS = 5
_LONG_RUN = 15  # seconds; a textbook circuit that takes Qiskit longer gets one seed


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def figures(gates, depth, seconds):
    return {"gates": gates, "depth": depth, "seconds": seconds}


def _device_for(problem):
    side = math.isqrt(problem.constraints) + 2
    return WILLOW if problem.constraints <= len(WILLOW.qubits) else mdqi_cirq.grid(side, side)


def ours_allocation(problem):
    """The most that a compilation allocates. The process's peak would hide that under the libraries."""
    tracemalloc.start()
    mdqi_cirq.compile(problem, _device_for(problem))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {"allocated": peak / 2**20}


def ours(problem, effort=1):
    """A program too wide for Willow gets a square grid, and no validation, which would take minutes."""
    result, seconds = timed(mdqi_cirq.compile, problem, _device_for(problem), effort=effort)
    cost = result.report["resources"]
    found = figures(cost["two_qubit_gates"], cost["two_qubit_depth"], seconds) | {
        "megabytes": peak_megabytes()
    }
    if result.device.name != WILLOW.name:
        return found
    if problem.degree == 1:  # the warm-up must load both simulators
        mdqi_cirq.validate(result, method="sparse")
    verdict = mdqi_cirq.validate(result)
    if not verdict:
        sys.exit(f"{problem.name} is wrong: {verdict.failures}")
    return found | {"method": verdict.method, "validation_seconds": verdict.seconds}


def textbook_qiskit(problem):
    from textbook import textbook_circuit

    return _best_of_qiskit(textbook_circuit(problem), _LONG_RUN)


def ours_qiskit(problem):
    """Our circuit for an ideal machine, routed by Qiskit. It isolates what our routing adds."""
    import cirq
    from qiskit import QuantumCircuit
    from qiskit.circuit.library import UGate
    from qiskit.synthesis import OneQubitEulerDecomposer

    ideal = mdqi_cirq.compile(problem, "all-to-all").circuit
    circuit, euler = QuantumCircuit(len(ideal.all_qubits())), OneQubitEulerDecomposer("U")
    for operation in ideal.all_operations():
        qubits = [qubit.x for qubit in operation.qubits]
        if operation.gate == cirq.CZ:
            circuit.cz(*qubits)
        elif not cirq.is_measurement(operation):
            circuit.append(UGate(*euler.angles(cirq.unitary(operation))), qubits)
    return _best_of_qiskit(circuit, float("inf"))


def _best_of_qiskit(circuit, patience):
    """Level 3: the best of the seeds, and the median time of one."""
    from qiskit.transpiler import CouplingMap, generate_preset_pass_manager

    coupling, runs = CouplingMap(EDGES), []
    coupling.make_symmetric()
    for seed in range(SEEDS):
        manager = generate_preset_pass_manager(
            3, coupling_map=coupling, basis_gates=["cz", "u"], seed_transpiler=seed
        )
        routed, seconds = timed(manager.run, circuit)
        runs.append((routed.num_nonlocal_gates(), routed.depth(lambda gate: len(gate.qubits) == 2), seconds))
        if seconds > patience:
            break
    return figures(*min(runs)[:2], statistics.median(run[2] for run in runs))


def _textbook_qasm(problem):
    """The textbook circuit in CX and U3. Its multi-controlled gates may borrow as many qubits again."""
    from qiskit import QuantumRegister, qasm2, transpile
    from textbook import textbook_circuit

    circuit = textbook_circuit(problem)
    circuit.add_register(
        QuantumRegister(min(circuit.num_qubits, len(WILLOW.qubits) - circuit.num_qubits), "spare")
    )
    return qasm2.dumps(transpile(circuit, basis_gates=["cx", "u3"], optimization_level=1, seed_transpiler=0))


def textbook_cirq(problem):
    import cirq
    import networkx
    from cirq.contrib.qasm_import import circuit_from_qasm

    graph = networkx.Graph([[cirq.GridQubit(*site) for site in pair] for pair in WILLOW.couplers])

    def stock(circuit):
        return cirq.optimize_for_target_gateset(cirq.RouteCQC(graph)(circuit), gateset=cirq.CZTargetGateset())

    routed, seconds = timed(stock, circuit_from_qasm(_textbook_qasm(problem)))
    skeleton = cirq.Circuit(operation for operation in routed.all_operations() if len(operation.qubits) == 2)
    return figures(sum(map(len, skeleton)), len(skeleton), seconds)


def textbook_tket(problem):
    from pytket import OpType, architecture, passes, qasm

    circuit = qasm.circuit_from_qasm_str(_textbook_qasm(problem))
    circuit.remove_blank_wires()
    mapping = passes.DefaultMappingPass(architecture.Architecture(EDGES))
    tidying = [
        passes.KAKDecomposition(allow_swaps=False),
        passes.CliffordSimp(False),
        passes.SynthesiseTket(),
    ]
    steps = [passes.FullPeepholeOptimise(), mapping, passes.AutoRebase({OpType.CX, OpType.TK1}), *tidying]
    _, seconds = timed(passes.SequencePass(steps).apply, circuit)
    return figures(circuit.n_2qb_gates(), circuit.depth_2q(), seconds)
