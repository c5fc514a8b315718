"""The flags for the fleet and for the search, shared by several commands."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Group, Parameter

Switch = Annotated[bool, Parameter(negative=(), show_default=False)]

_FLEET = Group("Vehicles and times", sort_key=1)
SEARCH = Group("Search", sort_key=3)


@Parameter(name="*", group=_FLEET, negative=())
@dataclass(frozen=True, kw_only=True)
class FleetFlags:
    """The vehicles, and how they work.

    Parameters
    ----------
    vehicles
        How many like vehicles there are. The plan says at which depots to stage them.
    fleet
        Or a table of vehicles: name, count, capacity, depot, available.
    capacity
        What one trip carries: a number of sites, or an amount if the sites have a demand column.
        Unlimited if not given.
    single_trip
        No reloads: each vehicle makes one trip.
    return_to_depot
        Each vehicle ends at the depot it left from, and the drive back counts.
    service_time
        Time at each site that has none of its own, with a unit: 90s, 10min, 1.5h.
        [default: 10min]
    loading_time
        Time that a reload takes. Vehicles start loaded. [default: 0min]
    start
        When the plan begins, as "2026-05-06 07:00". Outputs then give times of day too.
    """

    vehicles: int | None = None
    fleet: Path | None = None
    capacity: float | None = None
    single_trip: Switch = False
    return_to_depot: Switch = False
    service_time: str | None = None
    loading_time: str | None = None
    start: str | None = None


@Parameter(name="*", group=SEARCH, negative=())
@dataclass(frozen=True, kw_only=True)
class SearchFlags:
    """How hard to look.

    Parameters
    ----------
    time_limit
        How long to search, as 10s or 2min. The default grows with the number of sites.
    iterations
        Search for this many rounds instead. The same seed then gives the same plan.
    seed
        Starts the search's random choices.
    workers
        Searches to run side by side. The default is one for each core, or 1 with --iterations.
    """

    time_limit: str | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int | None = None


def keywords(*groups: Any) -> dict[str, Any]:
    """The Python keywords for these groups of flags. A group is None if none of it was given."""
    merged = {
        name: value for group in filter(None, groups) for name, value in asdict(group).items()
    }
    if merged.pop("single_trip", False):
        merged["multi_trip"] = False
    return merged
