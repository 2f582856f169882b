import pytest

import resguardo


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file, under a name that says nothing of its format."""

    def read(content, **options):
        file = tmp_path / "record.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        return resguardo.read(file, **options)

    return read
