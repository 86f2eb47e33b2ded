import pytest
from hypothesis import HealthCheck, settings

import eliminant

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def real_engines():
    """A missing engine is installed. If that fails, so does every test."""
    for engine in eliminant.engines():
        if engine.version is None:
            eliminant.install_engine(engine.name)


@pytest.fixture(autouse=True)
def store(tmp_path, monkeypatch):
    """Each test has an empty store and a working folder of its own."""
    monkeypatch.setenv("ELIMINANT_STORE", str(tmp_path / "store"))
    monkeypatch.delenv("ELIMINANT_NO_INSTALL", raising=False)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "store"


def pytest_collection_modifyitems(items):
    """Dask leaves threads behind, after which workers cannot be forked and start more slowly. So it goes last."""
    items.sort(key=lambda item: "test_cluster" in item.nodeid or "long-runs" in item.nodeid)
