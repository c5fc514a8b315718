"""The small picture of a vehicle's route on its sheet, as SVG paths and positions."""

import math
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from relief_routing.export.drawing.geometry import (
    METRES_PER_DEGREE,
    MINOR_RANK,
    Positions,
    Shapes,
    central_longitude,
    road_ranks,
    unwrapped,
)
from relief_routing.export.itinerary import Itinerary, Place
from relief_routing.plan_data import PlanData

_SIZE = np.array([720, 340])  # pixels
_MARGIN = 26
_SMALLEST_SPAN_M = 400
_MOST_ROADS = 5000
_MOST_NUMBERS = 80  # with more stops, only every second, third or so on is numbered
_LABEL_SPACING = 16
# Where a stop's number may stand: offsets from the stop along a spiral, nearest first.
_LABEL_OFFSETS = 5 * np.sqrt(np.arange(300)) * np.exp(2.39996j * np.arange(300))


class Mark(NamedTuple):
    """A depot or a stop at `point`, whose label stands at a free `spot` nearby.

    Both are pixels, as complex numbers x + yj.
    """

    text: str
    point: complex
    spot: complex


class Sketch(NamedTuple):
    """What the template draws. The texts are SVG path data. `scale_` is the scale bar's length."""

    size: tuple[int, int]
    minor_roads: str
    main_roads: str
    closures: str
    route: str
    depots: list[Mark]
    stops: list[Mark]
    hazards: list[complex]
    scale_m: float
    scale_pixels: float


class _Frame(NamedTuple):
    """A flat projection of a small area onto the picture, north up."""

    centre: Positions
    pixels_per_degree: Positions

    def pixels(self, lonlat: Positions) -> Positions:
        offsets = (lonlat - self.centre + 180) % 360 - 180
        pixels: Positions = offsets * self.pixels_per_degree * [1, -1] + _SIZE / 2
        return pixels

    def box(self) -> shapely.Geometry:
        half_size = _SIZE / 2 / self.pixels_per_degree
        return shapely.MultiPoint([self.centre - half_size, self.centre + half_size]).envelope


class Sketcher:
    """Makes the sketches of one plan. It indexes the roads and closures once, for all vehicles."""

    def __init__(self, plan: PlanData) -> None:
        self._centre = central_longitude(plan)
        self._roads = shapely.STRtree(unwrapped(plan.roads.geometry, self._centre))
        self._ranks = road_ranks(plan.roads)
        parts = plan.closures.geometry.explode().explode()
        self._closures = shapely.STRtree(unwrapped(parts, self._centre))

    def sketch(self, vehicle: Itinerary) -> Sketch:
        lines = gpd.GeoSeries([shapely.LineString(trip.line) for trip in vehicle.trips])
        route = unwrapped(lines, self._centre)
        depots = {trip.depot.lonlat: trip.depot for trip in vehicle.trips}
        every = math.ceil(len(vehicle.visits) / _MOST_NUMBERS)
        places = [*depots.values(), *vehicle.visits[::every]]
        points = gpd.GeoSeries(shapely.points(np.array([place.lonlat for place in places])))
        frame = _frame_around(np.concatenate([route, unwrapped(points, self._centre)]))
        marks = _marks(places, len(depots), frame)
        hazards = np.reshape([*{each.lonlat: None for each in vehicle.hazards}], (-1, 2))
        minor_roads, main_roads = self._roads_within(frame)
        closures = self._closures.geometries[self._closures.query(frame.box())]
        metres_per_pixel = METRES_PER_DEGREE / frame.pixels_per_degree[1]
        scale_m = _round_length(metres_per_pixel * _SIZE[0] / 6)
        return Sketch(
            size=tuple(_SIZE.tolist()),
            minor_roads=_path(minor_roads, frame),
            main_roads=_path(main_roads, frame),
            closures=_path(_outlines(closures, frame), frame),
            route=_path(route, frame),
            depots=marks[: len(depots)],
            stops=marks[len(depots) :],
            hazards=(frame.pixels(hazards) @ [1, 1j]).round(1).tolist(),
            scale_m=scale_m,
            scale_pixels=scale_m / metres_per_pixel,
        )

    def _roads_within(self, frame: _Frame) -> tuple[Shapes, Shapes]:
        """The minor and the main roads in view. The lowest classes go if there are too many."""
        found = self._roads.query(frame.box())
        ranks = self._ranks[found]
        lowest = max(int(np.sum(np.bincount(ranks).cumsum() <= _MOST_ROADS)) - 1, 0)
        roads = self._roads.geometries[found]
        shown = ranks <= lowest
        return roads[shown & (ranks == MINOR_RANK)], roads[shown & (ranks < MINOR_RANK)]


def _frame_around(shapes: Shapes) -> _Frame:
    """The projection that fits these shapes into the picture."""
    low, high = shapely.total_bounds(shapes).reshape(2, 2)
    centre = (low + high) / 2
    metres = METRES_PER_DEGREE * np.array([math.cos(math.radians(centre[1])), 1])
    span_m = np.maximum((high - low) * metres, _SMALLEST_SPAN_M)
    return _Frame(centre, metres * np.min((_SIZE - 2 * _MARGIN) / span_m))


def _marks(places: list[Place], depots: int, frame: _Frame) -> list[Mark]:
    """A mark for each place. The first `depots` stay put, and the stops' numbers avoid overlaps."""
    points = frame.pixels(np.array([place.lonlat for place in places])) @ [1, 1j]
    labels_at = points.copy()
    for index in range(depots, len(places)):
        choices = points[index] + _LABEL_OFFSETS
        choices = np.clip(choices.real, 9, _SIZE[0] - 9) + 1j * np.clip(
            choices.imag, 9, _SIZE[1] - 9
        )
        room = np.abs(choices[:, None] - labels_at[:index]).min(axis=1)
        labels_at[index] = choices[np.argmax(np.minimum(room, _LABEL_SPACING))]
    texts = [place.label for place in places[:depots]]
    texts += [str(place.row["sequence"]) for place in places[depots:]]
    return list(map(Mark, texts, points.round(1).tolist(), labels_at.round(1).tolist()))


def _outlines(closures: Shapes, frame: _Frame) -> Shapes:
    """Rings around the closures, wide enough to show a point or a line."""
    pixel = 1 / frame.pixels_per_degree[1]
    widths = np.where(shapely.get_dimensions(closures) == 2, 0, 4 * pixel)
    areas = shapely.buffer(shapely.simplify(closures, pixel / 2), widths, quad_segs=3)
    return shapely.get_rings(shapely.get_parts(shapely.intersection(areas, frame.box())))


def _path(lines: Shapes, frame: _Frame) -> str:
    """The lines as the data of one SVG path."""
    drawn = shapely.simplify(shapely.transform(lines, frame.pixels), 0.5, preserve_topology=False)
    positions, owners = shapely.get_coordinates(drawn, return_index=True)
    commands = np.where(np.diff(owners, prepend=-1), "M%.1f,%.1f", " %.1f,%.1f").tolist()
    return "".join(commands) % tuple(positions.ravel().tolist())


def _round_length(metres: float) -> float:
    """The longest length up to `metres` that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(metres))
    return max(step * power for step in (1, 2, 5) if step * power <= metres)
