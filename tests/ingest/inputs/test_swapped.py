import pandas as pd
import pytest

from relief_routing.errors import InputError
from relief_routing.ingest.earth import Box
from relief_routing.ingest.inputs.swapped import refuse_swapped
from tests.ingest.samples import POSITIONS, sites
from tests.wording import refused

ROADS = Box(-51.3, -30.2, -51.1, -30.0)
SWAPPED = [position[::-1] for position in POSITIONS]


def places(positions):
    return sites(pd.DataFrame(positions, columns=["lon", "lat"]))


@pytest.mark.parametrize(
    ("site_positions", "depot_positions", "which"),
    [(SWAPPED, POSITIONS, "sites"), (POSITIONS, SWAPPED, "depots"), (SWAPPED, SWAPPED, "both")],
)
def test_the_roads_show_which_table_is_swapped(site_positions, depot_positions, which):
    with refused(f"look swapped.*--swap-lat-lon {which}"):
        refuse_swapped(places(site_positions), places(depot_positions), ROADS)


def test_without_roads_the_depots_show_it():
    with pytest.raises(InputError, match="look swapped"):
        refuse_swapped(places(SWAPPED), places(POSITIONS), None)


def test_a_swap_shows_where_latitude_and_longitude_are_nearly_equal():
    turkoglu = [(36.85, 37.38)]
    with refused("--swap-lat-lon sites"):
        refuse_swapped(places([(37.38, 36.85)]), places(turkoglu), Box(36.8, 37.3, 36.9, 37.4))


@pytest.mark.parametrize("extent", [ROADS, None])
@pytest.mark.parametrize("positions", [POSITIONS, [*POSITIONS, SWAPPED[0]], [(-43.2, -22.9)]])
def test_one_stray_row_or_another_city_is_no_swap(positions, extent):
    assert refuse_swapped(places(positions), places(POSITIONS), extent) is None
