import pytest

from eldlab import read_system


@pytest.fixture
def read(write):
    """Write a file of units, and read it as a system."""

    def read_file(content, name="u.csv", demand=99, **keys):
        return read_system(write(name, content), demand=demand, **keys)

    return read_file
