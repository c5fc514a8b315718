"""Find the columns of a closure table that say what each row does, and what it is called."""

import csv
import html
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache

from relief_routing.columns import COLUMNS
from relief_routing.columns.closures import CLOSURE_COLUMNS
from relief_routing.errors import InputError
from relief_routing.ingest.roads.closures.reading.sizes import header_unit
from relief_routing.ingest.tables.headers import header_fits, is_blank
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.roles import Roles, assign_roles
from relief_routing.ingest.tables.table import Table
from relief_routing.messages import Message
from relief_routing.support.text import fold

_SHAPEFILE_LETTERS = 10
_LONGEST_DESCRIPTION = 80
_NAMES = "name, nome, nombre, nom, title, label"
_DESCRIPTIONS = (
    "road name, road, roadway, street, street name, bridge, route, vía, "
    "carretera, calle, rodovia, rua, trecho, rue, yol, jalan, الطريق, 路線名, 道路名称, 도로명, "
    "дорога, straße, strada, सड़क, রাস্তা, description, desc, descripción, descrição, açıklama, "
    "keterangan, الوصف, 説明, 描述, 설명, опис, описание, beschreibung, descrizione, विवरण, বিবরণ, "
    "notation, obj desc, comment, notes, reason, cause"
)
_HTML_ROW = re.compile(r"<t[dh][^>]*>([^<]*)</t[dh]>\s*<td[^>]*>([^<]*)</td>", re.IGNORECASE)


def headed(table: Table, headers: str) -> list[str]:
    """The columns that have one of these headers, in the order of the headers."""
    ranks = _ranks(headers)
    found = {
        column: min(ranks[spelling] for spelling in known)
        for column in table.columns
        if (known := _spellings(column) & ranks.keys())
    }
    return sorted(found, key=found.__getitem__)


@cache
def _ranks(headers: str) -> dict[str, int]:
    """The place in the list of each header, without its spaces, and of what a shapefile leaves."""
    ranks: dict[str, int] = {}
    for rank, header in enumerate(map(fold, headers.split(","))):
        ranks.setdefault(_joined(header), rank)
        for cut in (header[:_SHAPEFILE_LETTERS], _joined(header)[:_SHAPEFILE_LETTERS]):
            # What is left of "limite de peso" could be any limit.
            if cut.isascii() and not cut.endswith(" "):
                ranks.setdefault(f"{_joined(cut)}...", rank)
    return ranks


@lru_cache(maxsize=4096)
def _spellings(column: str) -> frozenset[str]:
    """A header without its spaces, and also without a group before it or a remark or unit after."""
    bare = re.sub(r"[(\[（].*", "", column).rpartition("/")[2]
    spellings = {_joined(column), _joined(bare)}
    if unit := header_unit(bare):
        spellings.add(re.sub(rf"(?:in|en|em)?{unit}$", "", _joined(bare)))
    if len(column) == _SHAPEFILE_LETTERS:
        spellings.add(f"{_joined(column)}...")
    return frozenset(spellings)


def _joined(header: str) -> str:
    return fold(header).replace(" ", "")


def columns_for(role: str, table: Table, options: TableOptions) -> list[str]:
    """The column that an option names for a role, or else all that are surely headed for it."""
    if role in options.columns:
        return [name for name in table.columns if fold(name) == fold(options.columns[role])]
    declared = COLUMNS[role]
    tagged = [
        column
        for column, tag in table.hashtags.items()
        if declared.hashtag and re.match(declared.hashtag, tag) and column in table.columns
    ]
    return list(dict.fromkeys(headed(table, declared.headers) + tagged))


def options_of(table: Table, options: TableOptions) -> TableOptions:
    """The options without the columns that this table lacks: those may be in another file."""
    present = {*map(fold, table.columns), "none"}
    named = {role: name for role, name in options.columns.items() if fold(name) in present}
    return replace(options, columns=named)


def only_rows(table: Table, indexes: list[int]) -> Table:
    """The cells of some of a table's rows."""
    return replace(
        table,
        rows=[table.rows[index] for index in indexes],
        columns={name: [cells[i] for i in indexes] for name, cells in table.columns.items()},
        shapes=None,
        damage={},
    )


def shared_roles(table: Table, options: TableOptions) -> Roles:
    """The columns of the position, the id and the name, found as for sites.

    If the position is unclear and there are plain lat and lon columns, those are taken, with a
    warning.
    """
    named = {**options.columns, **{column.role: "none" for column in CLOSURE_COLUMNS}}
    try:
        return assign_roles(table, replace(options, columns=named))
    except InputError:
        lat = headed(table, "lat, latitude, y")
        lon = headed(table, "lon, lng, long, longitude, x")
        with suppress(IndexError, InputError):
            named = {"lat": lat[0], "lon": lon[0]} | named
            roles = assign_roles(table, replace(options, columns=named))
            table.findings.warn(
                Message(
                    "closure_position_guessed",
                    "several columns could hold the positions, and {headers:quotes} were read. "
                    "Choose others with {lat} and {lon}.",
                    headers=[named["lat"], named["lon"]],
                    lat=options.column_option("lat"),
                    lon=options.column_option("lon"),
                )
            )
            return roles
        raise


def names_of(table: Table, roles: Roles, options: TableOptions) -> list[str]:
    """Each row's name. Failing that its road or description, and failing those its id."""
    plain = [] if "name" in options.columns else headed(table, _NAMES)
    columns = [table.cells(column) for column in (*plain, roles.get("name"))]
    for column in headed(table, _DESCRIPTIONS):
        columns.append([_shortened(cell) for cell in table.columns[column]])
    if "id" in roles:
        header = roles["id"].lstrip("_")
        columns.append([cell and f"{header} {cell}" for cell in table.columns[roles["id"]]])
    return [next(_names_among(cells), "") for cells in zip(*columns, strict=True)]


def _names_among(cells: tuple[str, ...]) -> Iterator[str]:
    for cell in cells:
        if cell and not is_blank(cell) and cell != "Not Applicable":
            yield " ".join(cell.split())


def _shortened(cell: str) -> str:
    text = " ".join(re.sub("<[^<>]*>", " ", cell).split())
    return text if len(text) <= _LONGEST_DESCRIPTION else text[:_LONGEST_DESCRIPTION] + "..."


def split_at_spaces(table: Table) -> None:
    """Make columns of a text whose only separator is the space, as in ``name lat lon``."""
    if len(table.columns) != 1 or table.shapes is not None:
        return
    ((header, cells),) = table.columns.items()
    lines = [" ".join(line.split()) for line in (header, *cells)]
    names, *rows = csv.reader(lines, delimiter=" ")
    has_axes = {"lat", "lon"} <= {role for name in names for role in header_fits(name)}
    if (
        has_axes
        and {len(row) for row in rows} == {len(names)}
        and len(rows) == len(cells)
        and "," not in "".join(cells)
    ):
        table.columns = dict(zip(names, map(list, zip(*rows, strict=True)), strict=True))


def spread_description(table: Table) -> None:
    """Make columns of the HTML table in which a KML file from ArcGIS keeps its attributes."""
    for column in headed(table, "description"):
        rows = [dict(_HTML_ROW.findall(cell)) for cell in table.columns[column]]
        for header in dict.fromkeys(header for row in rows for header in row):
            cells = [html.unescape(row.get(header, "")).strip() for row in rows]
            table.columns.setdefault(header.strip(), [c.removeprefix("<Null>") for c in cells])
        table.columns[column] = [
            "" if row else cell for row, cell in zip(rows, table.columns[column], strict=True)
        ]
