"""The options of a plan. docs/extending.md says what follows from each declaration."""

from typing import Any, Self

from relief_routing.columns import COLUMNS, POSITIONS, Cells, Column, columns_of
from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.options import value_types as types
from relief_routing.options.option import Opposite, Option, Options, Saved, ValueType
from relief_routing.support import servers, tiles
from relief_routing.vehicle import LENGTH_WANTED, LENGTHS_M, WEIGHT_WANTED, WEIGHTS_T

SLOWEST_FACTOR = 0.01
MAX_ROAD_DISTANCE_M = 500.0
MAX_WATER_DEPTH_M = 0.3
SPLIT_RULES = ("never", "large", "any")  # from the strictest to the freest
FLEET_ROLES = tuple(column.role for column in columns_of("fleet"))


class FleetOptions(Options):
    """The vehicles, and how they work."""

    TITLE = "Vehicles and times"

    vehicles = Option(
        types.VEHICLES.or_none(),
        label="Number of vehicles",
        help="How many identical vehicles there are. The plan says at which depots to stage them.",
        saved=Saved.NEVER,  # A plan counts its vehicles, however they were given.
        common=True,
    )
    fleet = Option(
        types.source("Source", "Or a DataFrame."),
        label="Fleet table",
        help=f"A table of vehicles, in place of {{@vehicles}}: {', '.join(FLEET_ROLES)}.",
        saved=Saved.NEVER,
        common=True,
        # Not the other way round, since the table's capacities would be lost unnoticed.
        replaces="vehicles",
    )
    capacity = Option(
        types.CAPACITY.or_none(),
        label="Capacity of each vehicle",
        help="What one trip carries: a number of sites, or an amount in the unit of the sites' "
        "demand column. Unlimited if not given.",
        common=True,
    )
    vehicle_weight = Option(
        types.number(*WEIGHTS_T, WEIGHT_WANTED, "_t").or_none(),
        label="Weight of a loaded vehicle, in tonnes",
        help="Tonnes that a loaded vehicle weighs, where the fleet table doesn't say. It keeps off "
        "roads with a lower limit, and above 3.5 also off those closed to lorries.",
        saved=Saved.IF_GIVEN,
    )
    vehicle_height = Option(
        types.number(*LENGTHS_M, LENGTH_WANTED, "_m").or_none(),
        label="Height of a vehicle, in metres",
        help="Metres that a vehicle is high, where the fleet table doesn't say.",
        saved=Saved.IF_GIVEN,
    )
    vehicle_width = Option(
        types.number(*LENGTHS_M, LENGTH_WANTED, "_m").or_none(),
        label="Width of a vehicle, in metres",
        help="Metres that a vehicle is wide, where the fleet table doesn't say.",
        saved=Saved.IF_GIVEN,
    )
    split = Option(
        types.one_of(*SPLIT_RULES),
        default="large",
        label="Sites that vehicles may share",
        help="Which sites may get their demand in several visits. never: only one that fits no "
        "vehicle that can reach it. large: any that doesn't fit the smallest. any: all.",
    )
    multi_trip = Option(
        types.SWITCH,
        default=True,
        label="Reloads",
        help="A vehicle may reload at any depot, and go on.",
        opposite=Opposite(
            "single_trip", "One trip for each vehicle", "No reloads: each vehicle makes one trip."
        ),
        common=True,
    )
    return_to_depot = Option(
        types.SWITCH,
        default=False,
        label="Return to the depot",
        help="Each vehicle ends at the depot it left from, and the drive back counts.",
        common=True,
    )
    service_time = Option(
        types.DURATION,
        default="10min",
        label="Service time at a site",
        help="Time at each site that has none of its own, with a unit: 90s, 10min, 1.5h.",
        common=True,
    )
    loading_time = Option(
        types.DURATION,
        default="0min",
        label="Loading time at a reload",
        help="Time that a reload takes, such as 15min. Vehicles start loaded.",
    )
    start = Option(
        types.CLOCK_TIME.or_none(),
        label="Start",
        help='When the plan begins, as "2026-05-06 07:00". Outputs then give times of day too. '
        "If the clocks change during the plan, add the time zone, as in "
        '"2026-09-05 23:30 America/Santiago".',
        saved=Saved.NEVER,  # It is a field of the plan.
        common=True,
    )

    def _check_together(self) -> None:
        super()._check_together()
        if self.vehicles is not None and self.fleet is not None:
            raise InputError(
                Message(
                    "vehicles_and_fleet",
                    "Give {@vehicles} or {@fleet}, not both: each says what vehicles there are.",
                )
            )


class RoadSourceOptions(Options):
    """Where the roads come from."""

    TITLE = "Roads"

    roads = Option(
        types.source("RoadSource", "Or an OSMnx graph, or the result of `load_roads`."),
        label="Road file",
        help="A road file: .osm.pbf, .osm, a saved Overpass reply, OSMnx GraphML, or lines as "
        "GeoPackage, shapefile or GeoJSON. With neither "
        "this nor {@place}, the roads around the sites are downloaded.",
        common=True,
        replaces="place",
    )
    place = Option(
        types.text(Message("place_name", 'a name such as "Marikina, Philippines"')).or_none(),
        label="Place whose roads to download",
        help='Download the roads of a named place, such as "Marikina, Philippines". The name is '
        "sent to Nominatim; see https://operations.osmfoundation.org/policies/nominatim/.",
        replaces="roads",
    )
    refresh = Option(
        types.SWITCH,
        default=False,
        label="Download again",
        help="Download again, though an earlier download is in the cache.",
        saved=Saved.NEVER,
    )
    overpass_url = Option(
        types.server(servers.OVERPASS_URL),
        default=servers.OVERPASS_URL,
        variable=servers.OVERPASS_VARIABLE,
        label="Overpass server",
        help="The server to download roads from.",
        saved=Saved.NEVER,
    )
    nominatim_url = Option(
        types.server(servers.NOMINATIM_URL),
        default=servers.NOMINATIM_URL,
        variable=servers.NOMINATIM_VARIABLE,
        label="Nominatim server",
        help="The server that looks up {@place}.",
        saved=Saved.NEVER,
    )

    def without_servers(self) -> Self:
        """The same roads, whichever server has them and however long ago they were fetched."""
        return self.replace(
            refresh=False, overpass_url=servers.OVERPASS_URL, nominatim_url=servers.NOMINATIM_URL
        )

    def _check_together(self) -> None:
        super()._check_together()
        if self.roads is not None and self.place is not None:
            raise InputError(
                Message(
                    "roads_and_place",
                    "Give {@roads} or {@place}, not both: each says which roads to use.",
                )
            )


class RoadOptions(RoadSourceOptions):
    """The roads, and what shuts or slows them."""

    closures = Option(
        types.sources("ClosureSources", "Or a DataFrame or a GeoDataFrame."),
        default=(),
        label="Closures",
        help="One file or several: a table or GIS file of polygons, lines or points, a Copernicus "
        "EMS package, a WZDx feed, or a GeoTIFF of flood depths. Each shape shuts the roads under "
        "it, unless its status, speed_factor or limits say otherwise.",
        common=True,
    )
    closure_layers = Option(
        types.texts(Message("layer_name", "the name of a layer or a sheet, or a part of it")),
        default=(),
        label="Layers of the closures",
        help="Read only this layer or sheet of a closure file. A part of its name is enough, and "
        "several can be given.",
        saved=Saved.IF_GIVEN,
    )
    max_water_depth = Option(
        types.number(0, 10, Message("depth_range", "a number of metres from 0 to 10"), "_m"),
        default=MAX_WATER_DEPTH_M,
        label="Deepest water to drive through",
        help="Metres of water that a vehicle may drive through. A flood-depth raster closes the "
        "roads where it is deeper.",
        saved=Saved.IF_GIVEN,
    )
    close_bridges = Option(
        types.SWITCH,
        default=False,
        label="Close bridges too",
        help="Let closure polygons act on bridges too. Otherwise a bridge stays open above a "
        "flood.",
    )
    profile = Option(
        types.path(Message("speeds_file", "the path of a TOML file of speeds")).or_none(),
        label="File of speeds",
        help="A TOML file of your own speeds, in km/h, for classes of road.",
    )
    speed_factor = Option(
        types.number(
            SLOWEST_FACTOR,
            2,
            Message(
                "speed_factor_range",
                "a number from {least} to 2 (0.5 halves every speed)",
                least=SLOWEST_FACTOR,
            ),
        ),
        default=1.0,
        label="Speed factor",
        help="Multiplies every speed: 0.5 doubles every travel time.",
    )
    max_road_distance = Option(
        types.number(1, 1e7, Message("metres_from_one", "a number of metres, at least 1"), "_m"),
        default=MAX_ROAD_DISTANCE_M,
        label="Greatest distance from a road",
        help="How many metres a site or a depot may lie from a road.",
    )


class SearchOptions(Options):
    """How the routes are found, and how long that may take."""

    TITLE = "Search"

    method = Option(
        types.one_of("best", "approximation"),
        default="best",
        label="Method",
        help="best is the search. approximation is the algorithm of Xu and Xu alone.",
    )
    time_limit = Option(
        types.DURATION.or_none(),
        label="Time limit of the search",
        help="How long to search, as 10s or 2min. The default grows with the number of sites.",
        saved=Saved.NEVER,  # A plan has the limit that was used, which may be the default.
        replaces="iterations",
    )
    iterations = Option(
        types.whole_number(least=0).or_none(),
        label="Rounds of search",
        help="Search for this many rounds instead. The same seed then gives the same plan.",
        replaces="time_limit",
    )
    seed = Option(
        types.whole_number(least=0),
        default=0,
        label="Seed",
        help="Starts the search's random choices.",
    )
    workers = Option(
        types.whole_number(least=1).or_none(),
        label="Searches side by side",
        help="Searches to run side by side. The default is one for each core, or 1 with "
        "{@iterations}.",
        saved=Saved.IF_GIVEN,
    )


class MapOptions(Options):
    """The map's online layer."""

    TITLE = "Map"

    tile_url = Option(
        ValueType(lambda value, _: tiles.tile_url(value), annotation="str").or_none(),
        variable=tiles.TILE_URL_VARIABLE,
        label="Tile server",
        help="The address of the tiles for the map's online layer, such as "
        "https://tiles.example.org/{{z}}/{{x}}/{{y}}.png.",
        saved=Saved.IF_GIVEN,
    )
    tile_attribution = Option(
        types.text(Message("attribution_text", "a text")).or_none(),
        variable=tiles.TILE_ATTRIBUTION_VARIABLE,
        label="Credit for the tiles",
        help="The credit that the server of {@tile_url} asks for.",
        saved=Saved.IF_GIVEN,
    )


class ColumnOptions(Options):
    """An option for each column of the sites and the depots, which names its header."""

    TITLE = "Input tables"
    ABOUT = (
        "Rarely needed: a message names the option when a file is ambiguous. Start a value with "
        "depots:, fleet: or closures: to aim it at that table. Give several values for several "
        "tables."
    )


def _column_option(column: Column) -> Option[types.ByPrefix]:
    shapes_plan = column.cells not in (*POSITIONS, Cells.LABEL)
    return Option(
        types.by_prefix(column.tables),
        default=(),
        label=f"{column.called.capitalize()} column",
        help=f"The column of {column.help}."
        + (f" Give none to {column.without_it}." if shapes_plan else ""),
        saved=Saved.IF_GIVEN,
    )


for _column in COLUMNS.values():
    if _column.option:
        _group = RoadOptions if _column.tables == ("closures",) else ColumnOptions
        _group.declare(_column.option, _column_option(_column))


class FileOptions(ColumnOptions):
    """How to read the files of the sites, the depots, the fleet and the closures."""

    fleet_column = Option(
        types.by_prefix(FLEET_ROLES, prefix_needed=True),
        default=(),
        label="Fleet column",
        help=f"A fleet column after its role ({', '.join(FLEET_ROLES)}): capacity:Payload.",
        saved=Saved.IF_GIVEN,
    )
    sheet = Option(
        types.by_prefix(annotation="str | int | Sequence[str]"),
        default=(),
        label="Sheet or layer",
        help="The sheet of a workbook, or the layer of a GIS file.",
        saved=Saved.IF_GIVEN,
    )
    crs = Option(
        types.by_prefix(annotation="str | int | CRS | Sequence[str]"),
        default=(),
        label="CRS",
        help="The CRS of projected coordinates, such as EPSG:32722.",
        saved=Saved.IF_GIVEN,
    )
    encoding = Option(
        types.by_prefix(each=types.encoding_named),
        default=(),
        label="Encoding",
        help="The encoding of text that is not UTF-8, such as cp1252.",
        saved=Saved.IF_GIVEN,
    )
    decimal_mark = Option(
        types.by_prefix(each=types.decimal_mark_named),
        default=(),
        label="Decimal mark",
        help="point or comma: settles whether 1,200 is 1200 or 1.2.",
        saved=Saved.IF_GIVEN,
    )
    swap_lat_lon = Option(
        types.one_of("sites", "depots", "both", "closures").or_none(),
        label="Swap latitude and longitude",
        help="The table whose latitudes and longitudes have changed places. both is the sites "
        "and the depots.",
        saved=Saved.IF_GIVEN,
    )


class GeocoderOptions(Options):
    """Whether and where to look up rows that have no coordinates."""

    TITLE = "Finding places by name or address"
    ABOUT = (
        "Rows without coordinates are looked up in the road file. Nothing is sent anywhere "
        "without {@geocoder}. The public Nominatim server is run on donations, and allows one "
        "request a second, four a minute for recurring scripts, and no personal data. Read its "
        "policy:\n\nhttps://operations.osmfoundation.org/policies/nominatim/"
    )

    geocoder = Option(
        types.server(servers.NOMINATIM_URL, nickname="nominatim").or_none(),
        label="Online geocoder",
        help="Send the names and addresses that the road file lacks to a server: nominatim for "
        "the public one, or your own server's URL.",
        saved=Saved.IF_GIVEN,
    )
    geocoder_area = Option(
        types.text(
            Message("area_text", 'a text: a town, or "west,south,east,north"'),
            may_be_empty=True,
            may_start_with_minus=True,
        ).or_none(),
        label="Area for the geocoder",
        help="Where the server may look: a town or region, or west,south,east,north in degrees. "
        "By default, the road file's area or that around the known positions.",
        saved=Saved.IF_GIVEN,
    )
    geocoder_pause = Option(
        types.DURATION,
        default="1s",
        label="Pause between requests",
        help="The time between requests to the geocoder. Give 15s in a script that runs regularly.",
        saved=Saved.NEVER,
    )

    @property
    def geocoder_url(self) -> str | None:
        """The online geocoder's address, if one was asked for."""
        return servers.NOMINATIM_URL if self.geocoder == "nominatim" else self.geocoder

    @property
    def geocoder_is_public(self) -> bool:
        return servers.host_of(self.geocoder_url) == servers.host_of(servers.NOMINATIM_URL)

    def _check_together(self) -> None:
        super()._check_together()
        if self.geocoder_pause < 1 and self.geocoder_is_public:
            raise InputError(
                Message(
                    "geocoder_pause_too_short",
                    "The public Nominatim server allows one request a second at most. "
                    "Give a {@geocoder_pause} of 1s or more.",
                )
            )


class PlaceOptions(FileOptions, GeocoderOptions):
    """All that decides how the input tables are read."""


class Settings(FleetOptions, RoadOptions, SearchOptions, MapOptions, PlaceOptions):
    """Every option of a plan, checked before any long work, and with the defaults filled in.

    Durations are seconds here, whatever the caller gave. `record` is what goes into plan.json. It
    is made once, so that it still names the files after `without_sources`.
    """

    def __init__(self, **given: Any) -> None:
        if given.get("geocoder") is not None and given.get("geocoder_area") is None:
            given["geocoder_area"] = given.get("place")
        super().__init__(**given)
        self.record = self.to_json()

    def without_sources(self) -> Self:
        """What is needed once the inputs are read. It names no file and no server."""
        files = (name for name, option in OPTIONS.items() if option.is_file)
        defaults = {name: OPTIONS[name].checked(None) for name in files}
        return self.without_servers().replace(**defaults, **PlaceOptions().values)


OPTIONS = Settings.declared()
