"""The formats that a plan can be saved in, and the files that each one writes."""

from collections.abc import Iterable

from relief_routing.errors import InputError
from relief_routing.messages import Message

FORMAT_VERSION = 3
SUMMARY_FILE = "plan.json"
TABLES_FILE = "tables.json.gz"
MAP_FILE = "map.html"
STUDY_TABLE, STUDY_PAGE = STUDY_FILES = ("results.csv", "index.html")

FORMAT_FILES = {
    "json": (SUMMARY_FILE, TABLES_FILE),
    "map": (MAP_FILE,),
    "geojson": ("routes.geojson", "stops.geojson", "depots.geojson"),
    "gpkg": ("plan.gpkg",),
    "sheets": ("sheets.html",),
    "gpx": (),
    "xlsx": ("manifest.xlsx",),
    "csv": ("manifest.csv",),
}
"""The files that are always written. Sheets and GPX add a folder with a file for each vehicle."""

FORMATS = tuple(FORMAT_FILES)


def parse_formats(value: str | Iterable[str] | None) -> tuple[str, ...]:
    """The formats named in a list or in comma-separated text, plus json. None means all of them."""
    if value is None:
        return FORMATS
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    names = {name.strip().lower() for item in items for name in str(item).split(",")} - {""}
    unknown = sorted(names - set(FORMATS))
    if unknown:
        raise InputError(
            Message(
                "unknown_output_format",
                "{@formats}: there is no format {name!r}. Choose among {known:commas}, "
                "with commas between them.",
                name=unknown[0],
                known=FORMATS,
            )
        )
    if not names:
        raise InputError(
            Message(
                "no_output_format",
                "{@formats}: no format is named. Choose among {known:commas}, "
                "with commas between them.",
                known=FORMATS,
            )
        )
    return tuple(name for name in FORMATS if name in {"json", *names})


def fixed_names(formats: str | Iterable[str] | None) -> list[str]:
    """The files that these formats write, whatever the vehicles are called."""
    return [name for format_ in parse_formats(formats) for name in FORMAT_FILES[format_]]
