"""Telling what a file is by its content, and unpacking it if it is an archive."""

import gzip
import re
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from relief_routing.errors import InputError
from relief_routing.ingest.tables import limits
from relief_routing.ingest.tables.formats.delimited import read_delimited
from relief_routing.ingest.tables.formats.encodings import decode
from relief_routing.ingest.tables.formats.geojson import read_json
from relief_routing.ingest.tables.formats.gis import has_layers, read_layers
from relief_routing.ingest.tables.formats.workbook import read_workbook
from relief_routing.ingest.tables.options import TableOptions
from relief_routing.ingest.tables.table import Findings, Table
from relief_routing.messages import Message

_SIGNATURES = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\x1f\x8b": "gzip",
    b"\xd0\xcf\x11\xe0": "xls",
    b"SQLite format 3\0": "gpkg",
    b"\0\0\x27\x0a": "shp",
    b"%PDF": "other",
    b"\x89PNG": "other",
    b"\xff\xd8\xff": "other",
}
_XML_ROOT = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:\w+:)?([\w!]+)", re.DOTALL)
# GDAL picks its driver by a file's content. This marks a VRT file, which can make it fetch any URL.
_REMOTE_SOURCE = "<OGRVRTDataSource"
_HEAD_BYTES = 8192
_JSON_START = re.compile(r'[\s\x1e]*(\{\s*["}]|\[\s*[{\]])')
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "content.xml"}
_TABLE_ENDINGS = {
    ".csv",
    ".tsv",
    ".xlsx",
    ".xls",
    ".ods",
    ".geojson",
    ".gpkg",
    ".shp",
    ".kml",
    ".gpx",
}
# Files that may hold places, but are not read inside a zip file.
_UNREAD_ENDINGS = {".json", ".kmz", ".zip", ".gml", ".fgb", ".tab", ".mif", ".gdbtable"}
_TEXT_ENDINGS = {".csv", ".tsv", ".txt", ".json", ".geojson", ".geojsonl", ".kml", ".gpx"}
_OTHER_JSON = re.compile(rb'"Topology"|"coordRefSys"')  # TopoJSON and JSON-FG
_KML_LINK = re.compile(r"<(?:\w+:)?NetworkLink[\s>].*?href>([^<]*)", re.DOTALL)
_XML_ASIDES = re.compile(r"<!--.*?-->|<!\[CDATA\[.*?]]>", re.DOTALL)
_SIDECAR_ENDINGS = {".shx", ".dbf", ".prj", ".cpg"}
_FORMATS = Message(
    "table_formats",
    "CSV, TSV, .xlsx, .xls, .ods, GeoJSON, ArcGIS JSON, GeoPackage, shapefile (.shp or zipped), "
    "KML, KMZ and GPX",
)
ARCHIVE_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError)


def read_file(path: Path, options: TableOptions) -> list[Table]:
    """Every sheet or layer of a file."""
    try:
        if not path.is_file():
            raise InputError(_no_file(path, options))
        if path.suffix.lower() in _SIDECAR_ENDINGS:
            raise InputError(
                Message(
                    "shapefile_part_given",
                    "{file} is one part of a shapefile. Give the .shp file.",
                    file=path.name,
                )
            )
        if options.is_limited:
            limits.check_file_size(path.name, path.stat().st_size)
        return _read(path, path.name, options, may_unpack=True)
    except ARCHIVE_ERRORS as error:
        raise InputError(
            Message(
                "archive_damaged",
                "{file} is damaged ({detail}). Save or copy it again.",
                file=path.name,
                detail=error,
            )
        ) from None
    except OSError as error:
        raise InputError(
            Message(
                "table_unreadable",
                "{path} can't be read ({detail}). If it is open elsewhere, close it.",
                path=path,
                detail=error.strerror or error,
            )
        ) from None


def _no_file(path: Path, options: TableOptions) -> Message:
    if path.exists():
        return Message(
            "table_not_a_file",
            "The {kind} file {path} is not a file. Check the path.",
            kind=options.kind,
            path=path,
        )
    return Message(
        "table_not_found",
        "The {kind} file {path} was not found. Check the path.",
        kind=options.kind,
        path=path,
    )


def _read(path: Path, source: str, options: TableOptions, *, may_unpack: bool) -> list[Table]:
    form = _file_type(path)
    if form == "xls" or (form == "zip" and _is_workbook(path, source)):
        return read_workbook(path, source, options)
    if form in ("gpkg", "shp"):
        return read_layers(path, source, options, form)
    if form in ("zip", "gzip") and may_unpack:
        with tempfile.TemporaryDirectory() as folder:
            if form == "gzip":
                return _read_members(_gunzip(path, Path(folder)), source, options)
            tables = _read_members(_unzip(path, Path(folder)), source, options)
        _warn_of_unread_members(path, tables)
        return tables
    if options.kind == "closures" and _is_other_gis_file(path):
        return read_layers(path, source, options, "other")
    if form != "text":
        raise _unknown_kind(source)
    findings = Findings(source)
    text = decode(path.read_bytes(), findings, options)
    if root := _XML_ROOT.match(text[:_HEAD_BYTES]):
        _warn_of_links(text, findings, is_packed=not may_unpack or path.name == "doc.kml")
        return _read_xml(text, root[1], findings, options)
    if _JSON_START.match(text) or (path.suffix.lower() in (".json", ".geojson") and text.strip()):
        return read_json(text, findings, options)
    return [read_delimited(text, findings, options)]


def _read_xml(text: str, root: str, findings: Findings, options: TableOptions) -> list[Table]:
    """Read KML or GPX. GDAL knows few encodings, so it is given a copy in UTF-8."""
    if root not in ("kml", "gpx") or _REMOTE_SOURCE in text:
        raise _unknown_kind(findings.source)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, f"places.{root}")
        copy.write_text(re.sub(r"^\s*<\?xml[^>]*>", "", text), encoding="utf-8")
        tables = read_layers(copy, findings.source, options, root)
    if root == "kml":
        _warn_of_unread_placemarks(text, sum(len(table.rows) for table in tables), findings)
    for table in tables:
        table.findings.warnings += findings.warnings
    return tables


def _warn_of_unread_placemarks(text: str, read: int, findings: Findings) -> None:
    given = len(re.findall(r"<(?:\w+:)?Placemark[\s/>]", _XML_ASIDES.sub("", text)))
    if given > read:
        findings.warn(
            Message(
                "placemarks_not_read",
                "only {read} of its {given} placemarks could be read. Save it again as KML from "
                "Google Earth or QGIS.",
                read=read,
                given=given,
            )
        )


def _warn_of_links(text: str, findings: Findings, *, is_packed: bool) -> None:
    """A link to another KML file of the same archive loses nothing, since that is read too."""
    links = _KML_LINK.findall(text)
    if any(not is_packed or "://" in link or not link.endswith(".kml") for link in links):
        findings.warn(
            Message(
                "network_link_not_followed",
                "it links to other files, which were not fetched. Export the map with its data, "
                "and not as a network link.",
            )
        )


def _is_other_gis_file(path: Path) -> bool:
    """Whether this is in another of GDAL's formats, such as GML, FlatGeobuf or TopoJSON."""
    head = _head(path)
    is_json = _JSON_START.match(head.decode("utf-8-sig", "replace"))
    is_text = (is_json or path.suffix.lower() in _TEXT_ENDINGS) and not _OTHER_JSON.search(head)
    return not is_text and not _names_a_source(head) and has_layers(path)


def is_virtual(path: Path) -> bool:
    """Whether a file is a virtual layer (VRT), which only names other files or servers."""
    return _names_a_source(_head(path))


def _names_a_source(head: bytes) -> bool:
    return _REMOTE_SOURCE.encode() in head


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD_BYTES)


def is_archive(path: Path) -> bool:
    """Whether this is a zip file, and not a workbook."""
    if _file_type(path) != "zip":
        return False
    with zipfile.ZipFile(path) as archive:
        return _WORKBOOK_MEMBERS.isdisjoint(archive.namelist())


def _file_type(path: Path) -> str:
    """The kind of file by its first bytes: one of the `_SIGNATURES`, or else ``text``."""
    head = _head(path)
    if _names_a_source(head):
        return "other"
    return next((form for start, form in _SIGNATURES.items() if head.startswith(start)), "text")


def _unknown_kind(source: str) -> InputError:
    return InputError(
        Message(
            "unknown_table_format",
            "{file} is not a kind of table that can be read. These are: {formats}.",
            file=source,
            formats=_FORMATS,
        )
    )


def _is_workbook(path: Path, source: str) -> bool:
    """Whether a zip file is a workbook. Either way it must be within the limits."""
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        limits.check_unpacked_size(source, sum(m.file_size for m in members), len(members))
        refuse_password(archive, source)
        if damaged := archive.testzip():
            raise zipfile.BadZipFile(f"bad checksum for {damaged}")
    return any(member.filename in _WORKBOOK_MEMBERS for member in members)


def refuse_password(archive: zipfile.ZipFile, source: str) -> None:
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError(
            Message("archive_has_password", "{file} has a password. Unpack it first.", file=source)
        )


def _warn_of_unread_members(path: Path, tables: list[Table]) -> None:
    """Name the GIS files in a zip file that were not read, unless they copy one that was."""
    with zipfile.ZipFile(path) as archive:
        names = [PurePosixPath(name) for name in archive.namelist()]
    read = {name.stem for name in names if name.suffix.lower() in _TABLE_ENDINGS}
    if unread := [
        name.name
        for name in names
        if name.suffix.lower() in _UNREAD_ENDINGS and name.stem not in read and name.name[0] != "."
    ]:
        for table in tables:
            table.findings.warn(
                Message(
                    "archive_members_not_read",
                    "it also holds {names:quotes}, which was not read. To use such a file, unpack "
                    "it and give it alone.",
                    names=unread,
                )
            )


def _unzip(path: Path, folder: Path) -> dict[str, Path]:
    """Unpack the tables under names of our own, so that no member can land outside the folder."""
    stems: dict[str, int] = {}
    tables = {}
    with zipfile.ZipFile(path) as archive:
        for member in archive.infolist():
            name = PurePosixPath(member.filename)
            ending = name.suffix.lower()
            if ending not in _TABLE_ENDINGS | _SIDECAR_ENDINGS or name.name.startswith("."):
                continue
            stem = stems.setdefault(str(name.with_suffix("")).lower(), len(stems))
            target = folder / f"{stem}{ending}"
            with archive.open(member) as packed, target.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
            if ending in _TABLE_ENDINGS:
                tables[member.filename] = target
    return tables


def _gunzip(path: Path, folder: Path) -> dict[str, Path]:
    target = folder / "unpacked"
    with gzip.open(path) as packed, target.open("wb") as unpacked:
        while block := packed.read(1 << 20):
            unpacked.write(block)
            limits.check_unpacked_size(path.name, unpacked.tell(), 1)
    return {path.stem: target}


def _read_members(members: dict[str, Path], source: str, options: TableOptions) -> list[Table]:
    """The tables of an archive's files. Each is named after its file, as if it were a sheet."""
    if not members:
        raise InputError(
            Message(
                "archive_without_tables",
                "{file} holds no table that can be read. These are: {formats}.",
                file=source,
                formats=_FORMATS,
            )
        )
    stems = [PurePosixPath(name).stem for name in members]
    tables = []
    for (name, path), stem in zip(members.items(), stems, strict=True):
        found = _read(path, source, options, may_unpack=False)
        label = stem if stems.count(stem) == 1 else name
        for table in found:
            if table.part in ("", path.stem):
                table.part = label
            elif len(members) > 1:
                table.part = f"{label}/{table.part}"
        tables += found
    return tables
