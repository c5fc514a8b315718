"""The fleet of a plan: from a count, a list or a table to single, named vehicles."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from relief_routing.columns import COLUMNS
from relief_routing.errors import InputError
from relief_routing.ingest.inputs.fleet import (
    FleetReading,
    FleetRow,
    counted_sites_warnings,
    inspect_fleet,
    refuse_mixed_units,
)
from relief_routing.ingest.inputs.places import Places
from relief_routing.ingest.roads.profile.hazards import VehicleSize
from relief_routing.messages import Message
from relief_routing.options.declared import Settings
from relief_routing.vehicle import Vehicle, checked_vehicles, fleet_lines


class NamedFleet(NamedTuple):
    """Single vehicles, each with a unique name. A home depot is an index into the depots' table."""

    vehicles: list[Vehicle]
    warnings: tuple[Message, ...]
    tolerant_columns: dict[str, str]  # by role, the header of each that gave some vehicle a value


def size_of(vehicle: Vehicle, settings: Settings) -> VehicleSize:
    """What decides which roads a vehicle of the plan can use."""
    return VehicleSize.of(vehicle, settings.max_water_depth)


def sizes_in(fleet: NamedFleet | None, settings: Settings) -> tuple[VehicleSize, ...]:
    """Each different size of vehicle. With no fleet, it is the one that the options give."""
    vehicles = fleet.vehicles if fleet else [_sized(Vehicle(), settings)]
    return tuple(dict.fromkeys(size_of(vehicle, settings) for vehicle in vehicles))


def _sized(line: Vehicle, settings: Settings) -> Vehicle:
    return replace(
        line,
        weight_t=line.weight_t or settings.vehicle_weight,
        height_m=line.height_m or settings.vehicle_height,
        width_m=line.width_m or settings.vehicle_width,
    )


def build_fleet(sites: Places, depots: Places, settings: Settings) -> NamedFleet:
    """The vehicles that the settings give, read from the fleet table if there is one."""
    if settings.vehicles is not None:
        lines = [(line.name, line) for line in fleet_lines(settings.vehicles)]
        return _named_fleet(lines, depots, settings, [])
    if settings.fleet is None:
        raise InputError(
            Message(
                "no_vehicles",
                "Say how many vehicles there are with {@vehicles}, or list them in {@fleet}.",
            )
        )
    return fleet_from_table(
        inspect_fleet(settings.fleet, settings, start=settings.start),
        sites,
        depots,
        settings,
    )


def fleet_from_table(
    fleet: FleetReading, sites: Places, depots: Places, settings: Settings
) -> NamedFleet:
    """The vehicles of a fleet table that has been read."""
    check_units(fleet, sites)
    fleet.table.findings.refuse_faults()
    least_t = (settings.vehicle_weight or 0) if fleet.weight_may_be_too_low else 0
    lines = [(row.where, _line(row, least_t)) for row in fleet.rows]
    unitless = [] if sites.has_demand else counted_sites_warnings(fleet, sites.source)
    named = _named_fleet(lines, depots, settings, [*fleet.table.findings.warnings, *unitless])
    used = {
        role: header
        for role, header in fleet.roles.items()
        if COLUMNS[role].tolerant and any(getattr(line, role) is not None for _, line in lines)
    }
    return named._replace(tolerant_columns=used)


def check_units(fleet: FleetReading, sites: Places) -> None:
    """Refuse a fleet whose capacities are headed with another unit than the demands."""
    if sites.demand_column:
        refuse_mixed_units(sites.demand_column, fleet.roles.get("capacity", ""))


def _line(row: FleetRow, least_t: float) -> Vehicle:
    return Vehicle(
        row.name or Vehicle.name,
        count=row.count,
        capacity=row.capacity,
        depot=row.depot,
        available_from=row.available_s,
        weight_t=row.weight_t and max(row.weight_t, least_t),
        height_m=row.height_m,
        width_m=row.width_m,
        four_wheel_drive=row.four_wheel_drive,
    )


def _named_fleet(
    lines: Sequence[tuple[Message | str, Vehicle]],
    depots: Places,
    settings: Settings,
    warnings: list[Message],
) -> NamedFleet:
    """Split the lines into single vehicles. Each line comes with its row or name, for errors."""
    homed = [
        replace(
            _sized(line, settings),
            depot=depot_position(line.depot, depots, where),
            capacity=line.capacity or settings.capacity,
        )
        for where, line in lines
    ]
    checked_vehicles(homed)
    singles = [replace(line, count=1) for line in homed for _ in range(int(line.count))]
    names = numbered([vehicle.name for vehicle in singles], always=Vehicle.name)
    named = [replace(vehicle, name=name) for vehicle, name in zip(singles, names, strict=True)]
    if settings.capacity is not None and all(line.capacity for _, line in lines):
        unused = Message(
            "capacity_unused", "{@capacity} has no effect, since each vehicle has one of its own."
        )
        warnings = [*warnings, unused]
    return NamedFleet(named, tuple(warnings), {})


def depot_position(depot: int | str | None, depots: Places, where: Message | str) -> int | None:
    """Find a home depot by its position, id or name. `where` names the vehicle in an error."""
    ids, names = depots.table["id"].tolist(), depots.table["name"].tolist()
    if depot is None or (not isinstance(depot, str) and depot < len(ids)):
        return depot
    wanted = _plain(depot) if isinstance(depot, str) else None
    pairs = list(enumerate(zip(ids, names, strict=True)))
    matches = [position for position, pair in pairs if wanted in [*map(_plain, pair)]]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise InputError(
            Message(
                "home_depot_ambiguous",
                "{where}: the home depot {depot!r} could be {depots:list}. Give the depots ids and "
                "names that differ.",
                where=where,
                depot=depot,
                depots=map(depots.label, matches),
            )
        )
    raise InputError(
        Message(
            "home_depot_not_found",
            "{where}: the home depot {depot!r} is not in {file}, whose {count} depot(s) are "
            "{depots:commas}. Use one of those, or leave it empty for any depot.",
            where=where,
            depot=depot,
            file=depots.source,
            count=len(ids),
            depots=[repr(name or depot_id) for _, (depot_id, name) in pairs[:20]],
        )
    )


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def numbered(names: list[str], *, always: str | None = None) -> list[str]:
    """Add a number to each name that repeats, and to `always`, so that all of them differ."""
    counts = Counter(map(_plain, names))
    kept = [counts[_plain(name)] == 1 and name != always for name in names]
    taken = {_plain(name) for name, keep in zip(names, kept, strict=True) if keep}
    numbers: Counter[str] = Counter()
    result = []
    for name, keep in zip(names, kept, strict=True):
        unique = name
        while not keep and (unique == name or _plain(unique) in taken):
            numbers[_plain(name)] += 1
            unique = f"{name} {numbers[_plain(name)]}"
        taken.add(_plain(unique))
        result.append(unique)
    return result
