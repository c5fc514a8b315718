"""Small input files, written into the current folder and read back."""

from pathlib import Path

import openpyxl
import pytest

from relief_routing.errors import InputError
from relief_routing.ingest.inputs.places import read_depots, read_sites
from relief_routing.options.declared import PlaceOptions
from relief_routing.support.clock import parse_start
from tests.wording import all_said, said

NAMES = ["Escola São João", "Clinic, north", "Camp"]
POSITIONS = [(-51.2177, -30.0346), (-51.18, -30.05), (-51.25, -30.125)]
ROWS = [[name, lat, lon] for name, (lon, lat) in zip(NAMES, POSITIONS, strict=True)]


def text_file(text, name="sites.csv", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def workbook(name="book.xlsx", **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return Path(name)


def sites(source, *, extract=None, start=None, **options):
    """Read a source, or a text with line breaks as a CSV file."""
    source = text_file(source) if isinstance(source, str) and "\n" in source else source
    start = start and parse_start(start)
    return read_sites(source, PlaceOptions(**options), extract=extract, start=start)


def depots(source, **options):
    return read_depots(source, PlaceOptions(**options), extract=None)


def refusal_message(source, read=sites, **options):
    with pytest.raises(InputError) as caught:
        read(source, **options)
    return caught.value.message


def refusal(source, read=sites, **options):
    """The text of the error, as the command line words it."""
    return said(refusal_message(source, read, **options))


def column(places, name):
    return places.table[name].tolist()


def reasons(places):
    """The text of each row's reason, which is empty for a usable row."""
    return all_said(places.table["reason"])


def assert_at(places, positions, degrees=1e-6):
    assert column(places, "reason") == [None] * len(positions)
    assert places.positions() == [pytest.approx(position, abs=degrees) for position in positions]
