"""The results that users get: a plan, and the sizing of a fleet."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import folium
import pandas as pd

from relief_routing.errors import InputError
from relief_routing.export.fleet_sizes import save_fleet_sizes
from relief_routing.export.map.draw import draw_map
from relief_routing.export.record import read_record
from relief_routing.export.save import save_plan
from relief_routing.messages import OptionRef, python_wording, worded
from relief_routing.phrases import format_duration
from relief_routing.plan_data import PlanData
from relief_routing.support.files import user_path


class Plan(PlanData):
    """The result of :func:`relief_routing.plan`. Geometry is longitude and latitude (EPSG:4326).

    Attributes
    ----------
    routes
        A line for each trip, along the roads.
    stops
        A point for each visit and each unserved site, with the input's own columns last.
        A row that had no usable position has no geometry.
    depots
        A point for each depot, with the input's own columns last.
    vehicles
        Totals for each vehicle, idle ones too.
    makespan
        Seconds until the last delivery ends, or with ``return_to_depot`` until the last vehicle
        is back.
    lower_bound
        No plan for the served sites has a smaller makespan, on the modelled travel times.
    start
        The clock time of second 0, if one was given.
    settings
        The options that shaped the plan, as JSON values.
    warnings
        What a planner should know before using the plan.
    warning_messages
        The same warnings as data, each a `Message` with a code.
    site_reasons, depot_reasons
        By ``row``, the ``reason`` of each unserved site and each unusable depot as a `Message`.
    site_people
        By ``row``, the people that each site counted for. Empty if the plan didn't use them.
    roads
        The roads around the plan, with ``name`` and ``highway``: the map's background.
    closures
        The closures that were applied, with ``name`` and ``speed_factor`` (0 is shut).
    hazards
        A point for each time that a route meets a ford, a ferry, a limit or another hazard.
    """

    __annotations__ = PlanData.__annotations__  # for tools that don't look at base classes

    def map(self) -> folium.Map:
        """Draw the plan, on a map that needs no network and takes further Folium layers."""
        return draw_map(self)

    def save(
        self, folder: str | PathLike[str], *, formats: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write the plan's files into `folder` in place of an earlier plan's, and list them.

        Parameters
        ----------
        folder
            Made if need be. If saving fails, what it held stays as it was.
        formats
            Some of ``map``, ``geojson``, ``gpkg``, ``sheets``, ``gpx``, ``xlsx`` and ``csv``, as
            a list or with commas between them. The default is all. The format ``json``, which
            :func:`relief_routing.read_plan` loads, is always written.
        """
        with _calling_it_folder():
            return save_plan(self, user_path(folder), formats)

    def __repr__(self) -> str:
        return (
            f"<Plan: {self.sites_served} of {self.sites_total} sites served, "
            f"makespan {format_duration(self.makespan)}, "
            f"lower bound {format_duration(self.lower_bound, round_down=True)}>"
        )

    def _repr_html_(self) -> str:
        return self.map()._repr_html_()


def read_plan(folder: str | PathLike[str]) -> Plan:
    """Load the plan that :meth:`Plan.save` or the command line wrote into `folder`.

    The plan is whole, whatever formats were chosen, so it can be drawn or saved in others.
    """
    return Plan(**read_record(user_path(folder)))


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetSizing:
    """The result of :func:`relief_routing.size_fleet`.

    Attributes
    ----------
    finish_within
        The seconds that were allowed.
    fewest_found
        The fewest vehicles for which a plan was found that is in time: it ends within the time
        allowed, and keeps every deadline that a vehicle driving straight to the site could keep.
    fewest_possible
        With fewer vehicles than this, it is proven that no plan is in time.
    table
        A row for each size tried: ``vehicles``, ``makespan_s`` (empty if no plan was found),
        ``lower_bound_s`` (empty if there is none), ``lateness_s``, ``in_time``, ``sites_late``
        (of those that could be on time) and ``ruled_out`` (whether it is proven too few).
    plan
        The plan for `fewest_found` vehicles.
    """

    finish_within: float
    fewest_found: int
    fewest_possible: int
    table: pd.DataFrame
    plan: Plan

    def save(
        self, folder: str | PathLike[str], *, formats: str | Iterable[str] | None = None
    ) -> list[Path]:
        """Write the table, its chart, and in the subfolder ``plan`` the plan; list the files."""
        files = self.plan.save(user_path(folder) / "plan", formats=formats)
        with _calling_it_folder():
            return save_fleet_sizes(self.table, self.finish_within, user_path(folder)) + files


@contextmanager
def _calling_it_folder() -> Iterator[None]:
    """What every other front end calls ``out`` is the argument ``folder`` of a `save` method."""

    def wording(option: OptionRef) -> str:
        return python_wording(OptionRef("folder") if option.name == "out" else option)

    try:
        yield
    except InputError as error:
        error.args = (worded(error.message, wording),)
        raise
