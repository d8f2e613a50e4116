import pytest


@pytest.fixture(autouse=True)
def _cached_bytecode(monkeypatch):
    """Each run is a new Python process, which would spend most of its time compiling."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "results.jsonl"
