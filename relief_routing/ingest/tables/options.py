"""The options that say how to read the sites, the depots and the fleet."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args

from relief_routing.errors import InputError
from relief_routing.support.durations import Duration, parse_duration
from relief_routing.support.servers import NOMINATIM_URL, host_of, without_secrets

Kind = Literal["sites", "depots", "fleet"]
Choice = str | Sequence[str] | None
"""A value or several, each of which may start with the table it is for, as in ``depots:Sheet2``."""

KINDS: tuple[Kind, ...] = get_args(Kind)
PLACE_ROLES = ("lat", "lon", "position", "id", "name", "address")
NEED_ROLES = ("demand", "service", "deadline")
FLEET_ROLES = ("name", "count", "capacity", "depot", "available")

_DECIMAL_MARKS = {"point": ".", "dot": ".", ".": ".", "comma": ",", ",": ","}
_ANY_TABLE = ""


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """The options as they apply to one table."""

    kind: Kind
    columns: Mapping[str, str] = field(default_factory=dict)
    """By role, the columns that the table must have."""
    columns_if_present: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    crs: str | None = None
    crs_overrides: bool = False
    """Whether `crs` was given for this very table, and so outranks the file's own."""
    encoding: str | None = None
    decimal_mark: str | None = None
    swap: bool = False

    def flag(self, option: str, value: str) -> str:
        """Spell an option for this table, such as ``--sheet depots:NAME``."""
        return f"--{option} {value}" if self.kind == "sites" else f"--{option} {self.kind}:{value}"

    def column_flag(self, role: str, value: str = "NAME") -> str:
        """Spell the option that names this table's column for a role."""
        if self.kind == "fleet":
            return f"--fleet-column {role}:{value}"
        return self.flag(f"{role}-column", value)


@dataclass(frozen=True, kw_only=True)
class PlaceOptions:
    """How to read the input tables. docs/inputs.md explains each field."""

    lat_column: Choice = None
    lon_column: Choice = None
    position_column: Choice = None
    id_column: Choice = None
    name_column: Choice = None
    address_column: Choice = None
    demand_column: Choice = None
    service_column: Choice = None
    deadline_column: Choice = None
    fleet_column: Choice = None
    sheet: Choice = None
    crs: Any = None
    """A `Choice`, an EPSG number or a pyproj CRS."""
    encoding: Choice = None
    decimal_mark: Choice = None
    swap_lat_lon: str | None = None
    geocoder: str | None = None
    geocoder_area: str | None = None
    geocoder_pause: Duration = "1s"

    def __post_init__(self) -> None:
        if self.swap_lat_lon not in (None, "sites", "depots", "both"):
            raise InputError(
                f"--swap-lat-lon takes sites, depots or both, not {self.swap_lat_lon!r}."
            )
        for kind in KINDS:
            self.for_table(kind)
        self._check_geocoder()

    @property
    def geocoder_url(self) -> str | None:
        """The online geocoder's address, if one was asked for."""
        return NOMINATIM_URL if self.geocoder == "nominatim" else self.geocoder

    @property
    def geocoder_is_public(self) -> bool:
        return host_of(self.geocoder_url) == host_of(NOMINATIM_URL)

    @property
    def geocoder_pause_s(self) -> float:
        """The least time between two requests to the online geocoder."""
        return parse_duration(self.geocoder_pause, "--geocoder-pause")

    def for_table(self, kind: Kind) -> TableOptions:
        """Pick out what applies to the sites, the depots or the fleet."""
        required, if_present = self._columns(kind)
        sheets = self._by_table("sheet")
        return TableOptions(
            kind=kind,
            columns=required,
            columns_if_present=if_present,
            sheet=sheets.get(kind, sheets.get(_ANY_TABLE) if kind == "sites" else None),
            crs=self._value("crs", kind),
            crs_overrides=kind in self._by_table("crs"),
            encoding=_checked_encoding(self._value("encoding", kind)),
            decimal_mark=_checked_decimal_mark(self._value("decimal_mark", kind)),
            swap=self.swap_lat_lon in (kind, "both"),
        )

    def describe(self) -> dict[str, Any]:
        """The options that were given, as JSON values."""
        described: dict[str, Any] = {}
        for option in fields(self):
            if option.name != "geocoder_pause" and (values := _texts(getattr(self, option.name))):
                described[option.name] = values[0] if len(values) == 1 else values
        if self.geocoder:
            described["geocoder"] = without_secrets(self.geocoder)
        return described

    def _columns(self, kind: Kind) -> tuple[dict[str, str], dict[str, str]]:
        if kind == "fleet":
            return _by_prefix("fleet_column", self.fleet_column, FLEET_ROLES, bare=False), {}
        required: dict[str, str] = {}
        if_present: dict[str, str] = {}
        for role in PLACE_ROLES + NEED_ROLES:
            tables = ("sites", "depots") if role in PLACE_ROLES else ("sites",)
            named = _by_prefix(f"{role}_column", getattr(self, f"{role}_column"), tables)
            if kind in named:
                required[role] = named[kind]
            elif _ANY_TABLE in named and kind in tables:
                (required if kind == "sites" else if_present)[role] = named[_ANY_TABLE]
        return required, if_present

    def _by_table(self, option: str) -> dict[str, str]:
        return _by_prefix(option, getattr(self, option), KINDS)

    def _value(self, option: str, kind: Kind) -> str | None:
        given = self._by_table(option)
        return given.get(kind, given.get(_ANY_TABLE))

    def _check_geocoder(self) -> None:
        pause = self.geocoder_pause_s
        if not isinstance(self.geocoder_area, str | None):
            raise InputError('--geocoder-area takes a text: a town, or "west,south,east,north".')
        if self.geocoder_url is None:
            return
        if not host_of(self.geocoder_url):
            raise InputError(
                f"--geocoder takes nominatim or a server's http(s) URL, not {self.geocoder!r}."
            )
        if pause < 1 and self.geocoder_is_public:
            raise InputError(
                "The public Nominatim server allows one request a second at most. "
                "Give a --geocoder-pause of 1s or more."
            )


def _texts(given: object) -> list[str]:
    if given is None:
        return []
    return [str(value) for value in given] if isinstance(given, list | tuple) else [str(given)]


def _by_prefix(
    option: str, given: object, prefixes: Sequence[str], *, bare: bool = True
) -> dict[str, str]:
    """Sort values such as ``depots:Sheet2`` by what stands before the colon."""
    flag = "--" + option.replace("_", "-")
    starts = ", ".join(f"{prefix}:" for prefix in prefixes)
    found: dict[str, str] = {}
    for text in _texts(given):
        prefix, colon, value = text.partition(":")
        if not colon or prefix not in (*prefixes, *KINDS):
            prefix, value = _ANY_TABLE, text
        if not value.strip():
            raise InputError(f"{flag} is empty. Give it a value, or leave it out.")
        if prefix not in prefixes and (prefix or not bare):
            raise InputError(f"{flag} {text!r} can only start with one of {starts}")
        if prefix in found:
            raise InputError(
                f"{flag} is given twice, as {found[prefix]!r} and {value!r}. "
                f"Say what each is for by starting it with one of {starts}"
            )
        found[prefix] = value
    return found


def _checked_encoding(name: str | None) -> str | None:
    if name is None:
        return None
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InputError(
            f"--encoding {name!r} is not known. Examples: utf-8, cp1252, cp1254, cp1256, cp932."
        ) from None
    return codecs.lookup(name).name


def _checked_decimal_mark(name: str | None) -> str | None:
    if name is not None and name not in _DECIMAL_MARKS:
        raise InputError(f"--decimal-mark takes point or comma, not {name!r}.")
    return None if name is None else _DECIMAL_MARKS[name]
