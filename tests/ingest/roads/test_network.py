import pickle
from math import inf

import numpy as np
import pytest
import shapely

import relief_routing as rr
from tests.ingest.roads.maps import (
    at,
    closure,
    islands,
    two_bridges,
)
from tests.needs import shared


@pytest.mark.parametrize("bad", [[20, 45], [[20, np.nan]], [[20, 95]], [["a", "b"]], [[1, 2, 3]]])
def test_bad_points_are_refused(town, bad):
    with pytest.raises(rr.InputError, match="lonlat"):
        rr.load_roads(islands(town).save()).travel_times(bad)


def test_tables_of_no_points_and_of_unusable_ones(town):
    network = rr.load_roads(islands(town).save())
    assert network.travel_times([]).shape == (0, 0)
    assert network.travel_times([[0, 0], [1, 1]]).tolist() == [[0, inf], [inf, 0]]


def test_a_network_pickles_without_what_it_derived(town):
    network = rr.load_roads(two_bridges(town).save(), closure(shapely.Point(0, 100)))
    unused = pickle.dumps(network)
    times = network.travel_times(at((0, 0), (0, 200)))
    assert len(pickle.dumps(network)) == len(unused)
    assert np.array_equal(pickle.loads(unused).travel_times(at((0, 0), (0, 200))), times)


@pytest.mark.parametrize(
    ("name", "median", "percentile_95", "worst"),
    [
        ("heidelberg", 1.0, 3.4, 19),
        ("malta", 1.0, 3.5, 13),
        ("mopti_mali", 0.3, 2.7, 45),
        ("porto_alegre", 1.1, 3.2, 20),
        ("sao_paulo_centre", 1.5, 4.2, 14),
    ],
)
def test_times_are_close_to_osrms(name, median, percentile_95, worst):
    """The limits are errors in percent, just above the figures in docs/benchmarks.md."""
    osrm = np.load(shared(f"travel_times/{name}.npz"))
    ours = rr.load_roads(shared(f"roads/{name}.osm.pbf")).travel_times(osrm["lonlat"])
    long = osrm["seconds"] > 120
    error = 100 * np.abs(ours[long] / osrm["seconds"][long] - 1)
    assert long.sum() > 3000
    assert np.median(error) <= median
    assert np.quantile(error, 0.95) <= percentile_95
    assert error.max() <= worst
