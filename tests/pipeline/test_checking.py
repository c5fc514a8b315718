"""`check` refuses what `plan` refuses, and both refuse a job that can't fit into memory."""

import random
import re

import pytest

import relief_routing as rr
from relief_routing.options.declared import Settings
from relief_routing.pipeline import memory
from relief_routing.pipeline.checking import check_inputs
from relief_routing.support.memory import memory_at_hand
from tests.street import depots, street, table


@pytest.fixture(scope="module")
def roads(tmp_path_factory):
    return rr.load_roads(street(tmp_path_factory.mktemp("roads")))


def outcomes(sites, homes, **options):
    """What `check` and `plan` say: the code of a refusal, or else the unserved rows."""
    report = check_inputs(sites, homes, Settings(**options))
    unserved = [row.row for row in report.rows("sites") if row.reason]
    try:
        planned = rr.plan(sites, homes, iterations=0, **options).unserved["row"].tolist()
    except rr.InputError as error:
        planned = error.message.code
    return report.faults[0].code if report.faults else unserved, planned


def test_check_and_plan_agree_on_random_jobs(roads):
    seen = set()
    for seed in range(40):
        rng = random.Random(seed)
        points = [(rng.randrange(6000), rng.choice([0, 0, 0, 2000, 900])) for _ in range(4)]
        demands = rng.choices([1, 4, 6, 500_000, "some"], [6, 6, 6, 1, 1], k=4)
        checked, planned = outcomes(
            table((100, 0), *points, demand=[1, *demands]),
            rng.choice([depots(), table(0, (0, 2000))]),
            roads=roads,
            vehicles=rng.randint(1, 3),
            capacity=rng.choice([6, 7]),
            multi_trip=rng.random() < 0.6,
            split=rng.choice(["never", "large"]),
        )
        assert checked == planned, seed
        seen.add(planned if isinstance(planned, str) else "planned")
    assert seen >= {"planned", "too_many_visits", "too_few_vehicles_for_parts"}


def test_check_finds_impossible_loads_with_no_roads():
    sites = table(*range(100, 1100, 100), demand=[50_000] * 10)
    (fault,) = check_inputs(sites, depots(), Settings(vehicles=2, capacity=6)).faults
    assert fault.code == "too_many_visits"


def test_a_job_too_large_for_memory_is_refused_with_a_size_that_fits(roads, monkeypatch):
    monkeypatch.setattr(memory, "memory_at_hand", lambda: 4_000_000)
    sites, options = table(*range(10, 5000, 10)), {"roads": roads, "vehicles": 2}
    assert outcomes(sites, depots(), **options) == ("too_large_for_memory",) * 2
    (fault,) = check_inputs(sites, depots(), Settings(vehicles=2)).faults
    assert re.match(r"501 sites and depots need at least .* About \d+ would fit", str(fault))
    assert outcomes(sites[: fault.values["most"] - 2], depots(), **options) == ([], [])


def test_sites_that_are_far_from_any_road_need_little_memory(roads, monkeypatch):
    monkeypatch.setattr(memory, "memory_at_hand", lambda: 4_000_000)
    sites = table(100, *((east, 1000) for east in range(20, 5000, 10)))
    assert rr.plan(sites, depots(), roads=roads, vehicles=1, iterations=0).sites_served == 1


def test_a_job_far_too_large_is_refused_before_the_roads_are_read(monkeypatch):
    monkeypatch.setattr(memory, "memory_at_hand", lambda: 1_000_000)
    with pytest.raises(rr.InputError, match="would fit"):
        rr.plan(table(*range(10, 5000, 10)), depots(), roads="absent.osm", vehicles=2)


def test_a_limit_on_the_process_counts(monkeypatch):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr("sys.platform", "linux")
    unlimited = memory_at_hand()
    monkeypatch.setattr(resource, "getrlimit", lambda _: (1, 1))
    assert (unlimited > 100_000_000, memory_at_hand()) == (True, 0)
