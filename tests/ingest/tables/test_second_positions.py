"""Rows that give their position twice."""

import geopandas as gpd
import pytest
import shapely

from tests.ingest.samples import assert_at, refusal, refusal_message, sites
from tests.wording import said

HERE, THERE = (8.7101, 49.4121), (8.6501, 49.4301)  # 4.8 km apart


def link(position):
    return f'"https://maps.example/?q={position[1]},{position[0]}"'


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("latitude,longitude,map_link", link),
        ("latitude,longiude,Google Maps", link),
        ("Latitute,Logitude,url", link),
        ("широта,довгота,карта", link),
        ("lat,lon,wkt", lambda position: shapely.Point(position).wkt),
        ("lat,lon,gps", lambda position: f"{position[1]} {position[0]}"),
    ],
)
def test_two_positions_far_apart_are_asked_about_by_row(header, cell):
    text = f"name,{header}\nA,49.4121,8.7101,{cell(HERE)}\nB,49.4121,8.7101,{cell(THERE)}\n"
    message = refusal_message(text)
    assert (message.code, message.row) == ("positions_disagree", 3)
    assert "4.8 km" in said(message)
    lat, lon, other = header.split(",")
    assert_at(sites(text, lat_column=lat, lon_column=lon), [HERE, HERE])
    assert_at(sites(text, position_column=other), [HERE, THERE])


def test_a_geometry_that_disagrees_with_its_columns():
    columns = {"lat": [THERE[1]], "lon": [THERE[0]]}
    layer = gpd.GeoDataFrame(columns, geometry=[shapely.Point(HERE)], crs=4326).to_crs(32632)
    assert (
        "--lat-column none to use the first, or --lat-column lat and --lon-column lon"
        in refusal(layer)
    )
    assert_at(sites(layer, lat_column="none"), [HERE])
    assert_at(sites(layer, lat_column="lat", lon_column="lon"), [THERE])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("map", link((8.7101, 49.4161))),
        ("nearest clinic", link(THERE)),
        ("breedte,lengte", "49.4301,8.6501"),
    ],
)
def test_a_small_gap_or_a_column_that_may_be_another_place_is_a_warning(header, cells):
    places = sites(f"lat,lon,{header}\n49.4121,8.7101,{cells}\n")
    assert_at(places, [HERE])
    assert [warning.code for warning in places.warnings] == ["positions_differ"]
    assert "in row 2" in said(places.warnings[0])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("map", link((8.7105, 49.4125))),
        ("gps", '"49.41, 8.71"'),
        ("coordinates", '"8.7101, 49.4121"'),
        ("wkt", '"LINESTRING (8.7101 49.4121, 8.8 49.5)"'),
        ("wkt", "POINT (478970.5 5473300.5)"),
        ("area,rate", "12.25,3.75"),
        ("altitude", "114.25"),
    ],
)
def test_what_is_no_disagreement(header, cells):
    places = sites(f"lat,lon,{header}\n49.4121,8.7101,{cells}\n")
    assert (places.positions(), places.warnings) == ([HERE], ())


def test_a_link_fills_a_gap_in_the_columns():
    places = sites(f"lat,lon,map\n49.4121,8.7101,{link(HERE)}\n,,{link(THERE)}\n")
    assert_at(places, [HERE, THERE])
    assert "placed by 'map', for lack of another position: row 3" in said(places.warnings[0])
