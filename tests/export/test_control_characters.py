"""A name with control characters harms nothing around it, in any output."""

import json
import re
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import pytest

import relief_routing as rr
from relief_routing.cli.summary import print_plan
from relief_routing.messages import Message, located
from tests.export.plans import small_plan

NAME = "A\x1b[2J\x9b\u202eB\u2067\uffffC"
SHOWN = "A\ufffd[2J\ufffdB\ufffdC"
HARMFUL = re.compile("[\x1b\x9b\u202e\u2067\uffff]")


@pytest.fixture(scope="module")
def plan():
    plan = small_plan(site=NAME, vehicle=NAME, depot=NAME, street=NAME)
    return replace(plan, stops=plan.stops.rename(columns={"contact": NAME}))


@pytest.fixture(scope="module")
def folder(plan, tmp_path_factory):
    folder = tmp_path_factory.mktemp("controls")
    plan.save(folder)
    return folder


def test_no_file_holds_one_nor_does_its_name(folder):
    files = [path for path in folder.rglob("*.*") if path.is_file()]
    texts = {
        path.name: path.read_text("utf-8")
        for path in files
        if path.suffix in (".html", ".gpx", ".csv", ".json", ".geojson")
    }
    with zipfile.ZipFile(folder / "manifest.xlsx") as workbook:
        texts["xlsx"] = workbook.read("xl/sharedStrings.xml").decode()
    texts["names"] = " ".join(path.name for path in files)
    assert [name for name, text in texts.items() if HARMFUL.search(text)] == []
    assert all(SHOWN in texts[name] for name in ("xlsx", "manifest.csv", "sheets.html"))
    assert json.dumps(NAME)[1:-1] not in texts["map.html"]


def test_json_keeps_the_name_as_typed(folder):
    (route, *_) = json.loads((folder / "routes.geojson").read_bytes())["features"]
    assert route["properties"]["vehicle"] == rr.read_plan(folder).vehicles["vehicle"][0] == NAME


def test_every_route_has_a_category_in_its_qgis_style(folder):
    with closing(sqlite3.connect(folder / "plan.gpkg")) as package:
        query = "SELECT styleQML FROM layer_styles WHERE f_table_name = 'routes'"
        style = ElementTree.fromstring(package.execute(query).fetchone()[0])
        vehicles = {name for (name,) in package.execute("SELECT vehicle FROM routes")}
    assert {each.get("value") for each in style.iter("category")} == vehicles == {SHOWN, "Truck 2"}


def test_the_terminal_gets_none(plan, capsys):
    settings = {"service_time_s": 0, "loading_time_s": 0, "sites_with_own_service_time": 0}
    settings |= {"multi_trip": True, "speed_factor": 1, "method": "approximation"}
    print_plan(replace(plan, settings=plan.settings | settings))
    printed = "".join(capsys.readouterr())
    assert r"A\x1b[2J\x9bB" in printed
    assert not HARMFUL.search(printed)


def test_a_message_has_none_in_its_text_and_keeps_its_values():
    message = located(Message("x", "{a}, {a:quoted}, {b:list}", a=NAME, b=[NAME]), NAME, 2)
    assert not HARMFUL.search(str(message))
    assert message.values["a"] == NAME


@pytest.mark.parametrize("names", [["مدرسة", "مخيم"], ["בית ספר", "מחנה"], ["15 مايو", "مخيم"]])
@pytest.mark.parametrize("form", ["commas", "quotes"])
def test_a_browser_shows_right_to_left_names_in_the_sentences_order(
    open_page, tmp_path, names, form
):
    template = f"{{names:{form}}}: 7 trips past {{closure}} are slow."
    warning = str(Message("x", template, names=names, closure="\u202eBridge"))
    replace(small_plan(), warnings=(warning,)).save(tmp_path, formats="map")
    why = open_page(tmp_path / "map.html").locator("#warnings .why")

    def left(word):
        return why.evaluate(
            """(why, word) => {
              why.style.whiteSpace = "nowrap";
              const [range, at] = [new Range(), why.textContent.indexOf(word)];
              range.setStart(why.firstChild, at);
              range.setEnd(why.firstChild, at + word.length);
              return range.getBoundingClientRect().left;
            }""",
            word,
        )

    words = [*reversed(names[0].split()), names[1], "7", "trips", "Bridge", "are", "slow"]
    assert sorted(words, key=left) == words
