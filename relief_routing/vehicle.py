"""A line of a fleet, as a caller gives it to a plan or to the solver."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass

from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef
from relief_routing.support import checks
from relief_routing.support.durations import Duration, parse_duration

MOST_VEHICLES = 100_000
# The ranges are narrow enough to catch kilograms given for tonnes, and centimetres for metres.
WEIGHTS_T = (0.05, 150.0)
LENGTHS_M = (0.5, 6.0)
WEIGHT_WANTED = Message(
    "tonnes_range",
    "a number of tonnes from {least:g} to {most:g}",
    least=WEIGHTS_T[0],
    most=WEIGHTS_T[1],
)
LENGTH_WANTED = Message(
    "metres_range",
    "a number of metres from {least:g} to {most:g}",
    least=LENGTHS_M[0],
    most=LENGTHS_M[1],
)
_SIZES = {
    "weight_t": (WEIGHTS_T, WEIGHT_WANTED),
    "height_m": (LENGTHS_M, LENGTH_WANTED),
    "width_m": (LENGTHS_M, LENGTH_WANTED),
}


@dataclass(frozen=True)
class Vehicle:
    """One line of a fleet: `count` identical vehicles.

    Parameters
    ----------
    name
        What the outputs call it. Several get a number each: "Pickup 1", "Pickup 2".
    count
        How many there are.
    capacity
        What one trip can carry, in the unit of the demands. None takes the problem's `capacity`.
    depot
        Where it starts: a depot's position, from 0, or in `plan` also its id or name as text.
        None leaves the choice to the solver. Any vehicle may reload at any depot.
    available_from
        Seconds from the start of the plan until it can leave, or a duration such as "2h".
    weight_t, height_m, width_m
        Its size when loaded, in tonnes and metres. In `plan`, it keeps off the roads with a lower
        limit. None takes the plan's `vehicle_weight`, `vehicle_height` or `vehicle_width`.
    four_wheel_drive
        False keeps it off the roads that need four-wheel drive, in `plan`. With None it may take
        them, with a warning.
    """

    name: str = "Vehicle"
    _: KW_ONLY
    count: int = 1
    capacity: float | None = None
    depot: int | str | None = None
    available_from: Duration = 0.0
    weight_t: float | None = None
    height_m: float | None = None
    width_m: float | None = None
    four_wheel_drive: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise InputError(
                Message(
                    "bad_vehicle_name",
                    "A vehicle's name is {value}. Give it a text.",
                    value=repr(self.name),
                )
            )
        checks.whole_number(self.count, f"{self.name}: count", least=0)
        parse_duration(self.available_from, f"{self.name}: available_from")
        if self.capacity is not None:
            checks.capacity(self.capacity, f"{self.name}: capacity")
        if not isinstance(self.depot, str | None):
            checks.whole_number(self.depot, f"{self.name}: depot", least=0)
        for field, (limits, wanted) in _SIZES.items():
            if (value := getattr(self, field)) is not None:
                checks.between(value, f"{self.name}: {field}", *limits, wanted)
        if self.four_wheel_drive is not None:
            checks.switch(self.four_wheel_drive, f"{self.name}: four_wheel_drive")


def checked_vehicles(vehicles: object) -> int | tuple[Vehicle, ...]:
    """Return a count or a tuple of `Vehicle`, holding at least one vehicle."""
    checked: int | tuple[Vehicle, ...]
    if isinstance(vehicles, Vehicle):
        vehicles = [vehicles]
    is_text_or_array = isinstance(vehicles, str) or type(vehicles).__module__ == "numpy"
    if isinstance(vehicles, Iterable) and not is_text_or_array:
        checked = tuple(vehicles)
        if not all(isinstance(line, Vehicle) for line in checked):
            raise InputError(
                Message(
                    "not_vehicles",
                    "{@vehicles} holds something other than Vehicle. Give a list of Vehicle.",
                )
            )
        count = sum(line.count for line in checked)
    else:
        checked = count = checks.whole_number(vehicles, OptionRef("vehicles"), least=1)
    if not 1 <= count <= MOST_VEHICLES:
        raise InputError(
            Message(
                "bad_fleet_size",
                "The fleet has {count} vehicles. Give from 1 to {most:,}.",
                count=count,
                most=MOST_VEHICLES,
            )
        )
    return checked


def fleet_lines(vehicles: int | tuple[Vehicle, ...]) -> tuple[Vehicle, ...]:
    """The fleet as a list, whichever way it was given."""
    return (Vehicle(count=vehicles),) if isinstance(vehicles, int) else vehicles
