"""A straight street with a depot at each end and sites along it, driven at 10 m/s."""

import pandas as pd

from tests.ingest.roads.maps import Map, at

LENGTH_M = 6000


def street(folder):
    """The road file. A second street, 2 km north, joins the first nowhere."""
    drawn = Map(folder)
    drawn.road((0, 0), (LENGTH_M, 0), name="High Street")
    drawn.road((0, 2000), (LENGTH_M, 2000), name="Island Road")
    return drawn.save()


def table(*points, **columns):
    """Places at these metres east, or (east, north)."""
    lonlat = at(*(point if isinstance(point, tuple) else (point, 0) for point in points))
    return pd.DataFrame({**columns, "lat": lonlat[:, 1], "lon": lonlat[:, 0]})


def depots():
    return table(0, LENGTH_M, name=["West", "East"])
