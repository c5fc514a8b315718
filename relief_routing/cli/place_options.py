"""The command line's options for reading sites, depots and the fleet."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Group, Parameter

_TABLES = Group(
    "Input tables",
    sort_key=4,
    help="Rarely needed: a message names the option when a file is ambiguous. Start a value with "
    "depots: or fleet: to aim it at that table, and repeat the option for another.",
)
_GEOCODING = Group(
    "Finding places by name or address",
    sort_key=5,
    help="Rows without coordinates are looked up in the road file. Nothing is sent anywhere "
    "without --geocoder. The public Nominatim server is run on donations, and allows one request "
    "a second, four a minute for recurring scripts, and no personal data. Read its policy:\n\n"
    "https://operations.osmfoundation.org/policies/nominatim/",
)

_PerTable = Annotated[tuple[str, ...] | None, Parameter(group=_TABLES, negative=())]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class PlaceFlags:
    """The fields of ``PlaceOptions``, with their help."""

    lat_column: _PerTable = None
    """The column of latitudes, or of projected y."""
    lon_column: _PerTable = None
    """The column of longitudes, or of projected x."""
    position_column: _PerTable = None
    """The column with "lat, lon" or WKT in one cell."""
    id_column: _PerTable = None
    """The column of ids."""
    name_column: _PerTable = None
    """The column of names."""
    address_column: _PerTable = None
    """The column of addresses."""
    demand_column: _PerTable = None
    """The column of amounts to deliver, or none to count stops."""
    service_column: _PerTable = None
    """The column of service times, or none."""
    deadline_column: _PerTable = None
    """The column of deadlines, or none."""
    fleet_column: _PerTable = None
    """A fleet column after its role (name, count, capacity, depot, available): capacity:Payload."""
    sheet: _PerTable = None
    """The sheet of a workbook, or the layer of a GIS file."""
    crs: _PerTable = None
    """The CRS of projected coordinates, such as EPSG:32722."""
    encoding: _PerTable = None
    """The encoding of text that is not UTF-8, such as cp1252."""
    decimal_mark: _PerTable = None
    """point or comma: settles whether 1,200 is 1200 or 1.2."""
    swap_lat_lon: Annotated[str | None, Parameter(group=_TABLES)] = None
    """sites, depots or both: the table whose latitudes and longitudes have changed places."""
    geocoder: Annotated[str | None, Parameter(group=_GEOCODING)] = None
    """Send the names and addresses that the road file lacks to a server: nominatim for the public
    one, or your own server's URL."""
    geocoder_area: Annotated[str | None, Parameter(group=_GEOCODING, allow_leading_hyphen=True)] = (
        None
    )
    """Where the server may look: a town or region, or west,south,east,north. By default, the road
    file's area or that around the known positions."""
    geocoder_pause: Annotated[str, Parameter(group=_GEOCODING)] = "1s"
    """The time between requests. Give 15s in a script that runs regularly."""
