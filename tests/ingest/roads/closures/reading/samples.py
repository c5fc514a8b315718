"""Read closures with no roads, and show the result as plain values."""

import json
import zipfile
from math import inf
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd
import shapely

from relief_routing.ingest.roads.closures.counts import closure_summary
from relief_routing.ingest.roads.closures.read import read_closures
from relief_routing.options.declared import Settings
from tests.wording import all_said

OPEN, SHUT, SLOW = None, (0, inf, inf), (0.5, inf, inf)
SPOTS = [(8.70498, 49.4089), (8.68287, 49.40549), (8.6943, 49.40725)]


class Reading(NamedTuple):
    closures: list
    warnings: list
    counts: list

    @property
    def names(self):
        return [str(closure.name) for closure in self.closures]

    @property
    def codes(self):
        return [warning.code for warning in self.warnings]

    @property
    def warned(self):
        return "\n".join(all_said(self.warnings))

    @property
    def summary(self):
        return "\n".join(all_said(closure_summary(self.counts)))

    @property
    def points(self):
        shapes = [closure.shape for closure in self.closures]
        return list(map(tuple, shapely.get_coordinates(shapes).round(5).tolist()))

    def effects(self, rows):
        """For each of so many rows: None if it is left open, else its factor and its limits."""
        found = {c.row: (c.speed_factor, c.max_weight_t, c.max_height_m) for c in self.closures}
        return [found.get(row) for row in range(1, rows + 1)]


def read(closures, **options):
    return Reading(*read_closures(Settings(closures=closures, **options)))


def rows(columns):
    """A table of these columns, with a position in each row."""
    return pd.DataFrame(columns).assign(lat=49.4, lon=8.7)


def effects(columns, **options):
    table = rows(columns)
    return read(table, **options).effects(len(table))


def layer(count=1, **columns):
    return gpd.GeoDataFrame(columns, geometry=shapely.points(SPOTS[:count]), crs=4326)


def json_file(document, name="closures.json"):
    Path(name).write_text(json.dumps(document))
    return Path(name)


def zipped(folder, name="closures.zip"):
    with zipfile.ZipFile(name, "w") as archive:
        for path in Path(folder).rglob("*"):
            archive.write(path)
    return Path(name)
