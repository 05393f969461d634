import pytest

import mdqi_cirq


@pytest.fixture
def read(tmp_path):
    """Loads text or bytes from a file whose name tells nothing."""

    def load(data, name="input.dat", **options):
        (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return mdqi_cirq.load(tmp_path / name, **options)

    return load
