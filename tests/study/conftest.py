import pickle
from concurrent.futures import Future
from importlib import import_module
from pathlib import Path

import pytest
import shapely

import relief_routing as rr
from tests.ingest.roads.maps import closure
from tests.street import depots, street, table

BASE = 'sites = "sites.csv"\ndepots = "depots.csv"\nroads = "roads.osm"\n'


class InlineEngine:
    """Runs each job at once, after a trip through pickle, and lists the kinds of work done."""

    def __init__(self):
        self.done = []

    def share(self, value):
        return self._outcome(value, lambda copy: copy)

    def derive(self, job, source):
        return self._outcome(job, lambda copy: copy(source.result()))

    submit = derive

    def collect(self, pending):
        return pending.result()

    def close(self):
        self.done.append("closed")

    def _outcome(self, payload, use):
        self.done.append(type(payload).__name__)
        future = Future()
        try:
            future.set_result(pickle.loads(pickle.dumps(use(pickle.loads(pickle.dumps(payload))))))
        except Exception as error:
            future.set_exception(error)
        return future


@pytest.fixture
def inputs(tmp_path, monkeypatch):
    """Sites at 1, 2 and 5 km along the street. The slow closure doubles its first kilometre."""
    folder = tmp_path / "inputs"
    folder.mkdir()
    street(folder).rename(folder / "roads.osm")
    table(1000, 2000, 5000, name=list("ABC")).to_csv(folder / "sites.csv", index=False)
    depots()[:1].to_csv(folder / "depots.csv", index=False)
    depots().to_csv(folder / "both.csv", index=False)
    closure(shapely.box(3000, -50, 3100, 50)).to_file(folder / "cut.geojson")
    closure(shapely.box(-10, -50, 1000, 50), speed_factor=[0.5]).to_file(folder / "slow.geojson")
    monkeypatch.chdir(tmp_path)
    return Path("inputs")


@pytest.fixture
def engine(monkeypatch):
    inline = InlineEngine()
    monkeypatch.setattr(
        import_module("relief_routing.study.engines.choice"), "LocalEngine", lambda _: inline
    )
    return inline


@pytest.fixture
def write_study(inputs):
    def write(text, base=BASE):
        (inputs / "study.toml").write_text(base + text, encoding="utf-8")
        return inputs / "study.toml"

    return write


@pytest.fixture
def run(write_study, engine):
    """Runs a study into `out`, and returns its table by scenario."""

    def run_(text, formats="json", **base):
        engine.done.clear()
        return rr.batch(write_study(text, **base), out="out", formats=formats).set_index("scenario")

    return run_
