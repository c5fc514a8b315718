"""A plan in a few lines of text."""

import math
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from relief_routing.cli.flags import flag_wording
from relief_routing.cli.text import aligned, printable
from relief_routing.columns import COLUMNS
from relief_routing.export import wording
from relief_routing.export.cells import rows
from relief_routing.export.itinerary import idle_names
from relief_routing.export.served import served_curve
from relief_routing.messages import OptionRef
from relief_routing.phrases import counted, format_distance, format_duration, listed
from relief_routing.plain_text import isolated
from relief_routing.result import Plan
from relief_routing.support.clock import misses_clock_change

_LISTED = 15
_IDLE_NAMED = 5


def print_plan(plan: Plan) -> None:
    """Warnings go to standard error, and the rest to standard output."""
    for warning in (*plan.warnings, *_clock_change(plan)):
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    for block in (_headline, _vehicles, _late, _unserved, _assumptions):
        if lines := list(block(plan)):
            print("", *map(printable, lines), sep="\n")


def print_files(folder: Path, files: list[Path]) -> None:
    """Say where the files are. A subfolder stands for all that it holds."""
    parts = [path.resolve().relative_to(folder.resolve()).parts for path in files]
    names = dict.fromkeys(first + ("/" if rest else "") for first, *rest in parts)
    print(printable(f"Files in {folder}: {', '.join(names)}"))
    if "map.html" in names:
        print(printable(f"Open {folder / 'map.html'} in a browser to see the routes."))


def _clock_change(plan: Plan) -> Iterator[str]:
    """Not one of the plan's own warnings, since it depends on the computer."""
    last = max([plan.makespan, *plan.stops["deadline_s"].dropna()])
    if plan.start and misses_clock_change(plan.start, last):
        yield (
            "This computer's clocks change during the plan, and the plan's times don't follow "
            "them. If the clocks change where the vehicles drive, end the start with that time "
            f'zone, as in "{plan.start:%Y-%m-%d %H:%M} America/Santiago".'
        )


def _headline(plan: Plan) -> Iterator[str]:
    event, finish, certificate = wording.result(plan)
    elapsed = f" (after {format_duration(plan.makespan)})" if plan.start else ""
    yield f"{event} {finish}{elapsed}. {certificate}"
    used = int((plan.vehicles["trips"] > 0).sum())
    yield (
        f"{plan.sites_served} of {counted(plan.sites_total, 'site')} served, by "
        f"{counted(used, 'vehicle')} in {counted(len(plan.routes), 'trip')}."
    )
    yield wording.served(served_curve(plan), plan.start)


def _vehicles(plan: Plan) -> Iterator[str]:
    depots = plan.depots.set_index("depot_id")
    names = {depot: name or f"depot {depot}" for depot, name in depots["name"].fillna("").items()}
    lines = [["Vehicle", "Starts at", "Trips", "Stops", "Delivers", "Drives", "Ends"]]
    for vehicle in plan.vehicles.loc[plan.vehicles["trips"] > 0].to_dict("records"):
        lines.append(
            [
                vehicle["vehicle"],
                names.get(vehicle["depot_id"], ""),
                str(vehicle["trips"]),
                str(vehicle["stops"]),
                wording.amount(vehicle["delivered"]),
                format_distance(vehicle["distance_m"]),
                wording.moment(vehicle["finish_s"], plan.start),
            ]
        )
    if not plan.settings["demand_given"]:
        lines = [line[:4] + line[5:] for line in lines]
    yield from aligned(lines, text_columns=2)
    if idle := idle_names(plan):
        yield f"{counted(len(idle), 'vehicle')} idle: {listed(map(isolated, idle), _IDLE_NAMED)}."
    if len(depots) > 1:
        staged = [
            f"{count} at {isolated(names[depot])}"
            for depot, count in depots["vehicles"].items()
            if count
        ]
        yield f"Stage {', '.join(staged)}."


def _late(plan: Plan) -> Iterator[str]:
    late = plan.stops[plan.stops["late_s"].fillna(0) > 0].sort_values("late_s", ascending=False)
    late = late.drop_duplicates("row")
    minutes = [f"{math.ceil(seconds / 60)} min late" for seconds in late["late_s"]]
    yield from _listing("Late", late, minutes)


def _unserved(plan: Plan) -> Iterator[str]:
    yield from _listing("Unserved", plan.unserved, plan.unserved["reason"].tolist())


def _listing(title: str, sites: pd.DataFrame, notes: list[str]) -> Iterator[str]:
    if notes:
        yield f"{title}: {counted(len(notes), 'site')}"
    for site, note in zip(sites.to_dict("records"), notes[:_LISTED], strict=False):
        name = isolated(site["name"] or "id " + site["site_id"])
        yield f"  row {site['row']} ({name}): {note}"
    if len(notes) > _LISTED:
        yield f"  and {len(notes) - _LISTED} more, which the plan's files list"


def _assumptions(plan: Plan) -> Iterator[str]:
    settings = plan.settings
    service = f"{_exactly(settings['service_time_s'])} at each site"
    own = settings["sites_with_own_service_time"]
    if own:
        service = (
            "each site's own time" if own == plan.sites_total else f"{service} without its own"
        )
    reloads = f"reloads at any depot, taking {_exactly(settings['loading_time_s'])}"
    parts = [
        service,
        _capacity(plan),
        *_sharing(plan),
        reloads if settings["multi_trip"] else "no reloads",
        "vehicles return to their depot"
        if settings["return_to_depot"]
        else "no drive back at the end",
        _speeds(plan),
    ]
    yield f"Assumed: {'; '.join(parts)}."
    yield from settings.get("closures_read", [])
    yield from _sizes(plan)
    yield from _columns_used(settings.get("columns_used", {}))
    yield _effort(plan)


def _columns_used(headers: dict[str, str]) -> Iterator[str]:
    for role, header in headers.items():
        column = COLUMNS[role]
        option = OptionRef(
            column.option or "fleet_column", "none" if column.option else f"{role}:none"
        )
        yield (
            f"Column {isolated(repr(header))} was used as the {column.called}. "
            f"To plan without it, give {flag_wording(option)}."
        )


def _sizes(plan: Plan) -> Iterator[str]:
    names = defaultdict(list)
    for vehicle in rows(plan.vehicles.loc[plan.vehicles["trips"] > 0]):
        names[wording.vehicle_size(vehicle)].append(isolated(vehicle["vehicle"]))
    if any(names):
        sizes = [f"{size or 'no size given'} ({listed(each, 3)})" for size, each in names.items()]
        yield f"Roads were chosen for: {'; '.join(sizes)}."


def _exactly(seconds: float) -> str:
    return f"{seconds:g} s" if seconds % 60 or not seconds else format_duration(seconds)


def _capacity(plan: Plan) -> str:
    capacities = plan.vehicles["capacity"]
    if capacities.isna().all():
        return "no limit on a load"
    sizes = [wording.amount(size) for size in sorted(set(capacities.dropna()))]
    sizes += ["unlimited"] * bool(capacities.isna().any())
    unit = "in the demand's unit" if plan.settings["demand_given"] else "sites"
    return f"a load is {' or '.join(sizes)} {unit}"


def _sharing(plan: Plan) -> Iterator[str]:
    """Nothing if every site fits every vehicle and must be served whole."""
    above = plan.settings.get("shared_above")
    if above is None:
        return
    largest = plan.stops.loc[plan.stops["status"] == "served", "demand"].max()
    if above == 0:
        yield "any site may be shared among visits"
    elif largest > above:
        yield f"a site that needs more than {wording.amount(above)} may be shared among visits"
    elif plan.stops["row"].duplicated().any():
        yield "a site is shared among visits only if it fits no vehicle that can reach it"
    elif largest > plan.vehicles["capacity"].min():
        yield "no site is shared among visits"


def _speeds(plan: Plan) -> str:
    factor = plan.settings["speed_factor"]
    return "modelled speeds" + (f" times {factor:g}" if factor != 1 else "") + ", no traffic"


def _effort(plan: Plan) -> str:
    settings = plan.settings
    if settings["method"] == "approximation":
        return "Method: the approximation algorithm alone, with no search."
    limits = [] if settings["time_limit_s"] is None else [_exactly(settings["time_limit_s"])]
    limits += [] if settings["iterations"] is None else [f"{settings['iterations']} iterations"]
    workers = settings.get("workers") or 1
    side_by_side = f" and {workers} workers" if workers > 1 else ""
    return (
        f"Searched for at most {' or '.join(limits)}, with seed {settings['seed']}{side_by_side}."
    )
