import pytest


@pytest.fixture
def write(tmp_path):
    def write(*parts, encoding="utf-8", end="\n"):
        text = [line for part in parts for line in ([part] if isinstance(part, str) else part)]
        path = tmp_path / "prices.csv"
        path.write_bytes((end.join(text) + end).encode(encoding))
        return path

    return write
