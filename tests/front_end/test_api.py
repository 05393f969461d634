import numpy as np
import pytest

import mdqi_cirq
from support import compiled


def test_numpy_numbers_are_taken_as_options(tmp_path):
    result = mdqi_cirq.compile("example:ring5", seed=np.int64(0), effort=np.int32(1), degree=np.int64(2))
    result.save(tmp_path)
    assert result.circuit == compiled("ring5").circuit


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mdqi_cirq.validate(mdqi_cirq.load("example:ring5")), "result: found a Problem"),
        (lambda: mdqi_cirq.sample("example:ring5"), "result: found a str"),
        (lambda: mdqi_cirq.sample(mdqi_cirq.estimate("example:ring5")), "it has no circuit"),
        (lambda: mdqi_cirq.compile([[1]]), "program: found a list"),
        (lambda: mdqi_cirq.compile("example:ring5", None), "neither a built-in device nor a file"),
        (lambda: mdqi_cirq.grid(3, 3, dead_qubits=(1, 1)), "the shape is wrong"),
        (lambda: mdqi_cirq.grid(3, 3, dead_couplers=[(0, 0), (0, 1)]), "the shape is wrong"),
        (lambda: mdqi_cirq.grid(2.0, 3), "not a usable size"),
        (lambda: compiled("ring5").assignments([0, 1]), "Give 4 bits"),
    ],
)
def test_a_mistaken_call_says_what_is_wrong(call, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        call()
