import pytest

import gwquant as gq


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, name="table.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return gq.read(tmp_path / name, **options)

    return write_and_read
