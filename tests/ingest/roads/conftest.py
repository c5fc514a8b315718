import pytest

from tests.ingest.roads.maps import Map


@pytest.fixture
def town(tmp_path):
    return Map(tmp_path)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache of this test's own."""
    monkeypatch.setenv("RELIEF_ROUTING_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"
