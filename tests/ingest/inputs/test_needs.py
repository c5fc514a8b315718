"""Demands, service times and deadlines."""

import math
from datetime import datetime, time, timedelta

import pandas as pd
import pytest

from tests.ingest.samples import column, reasons, refusal, refusal_message, sites, workbook
from tests.wording import all_said, said

START = "2026-05-06 07:00"
HOUR = 3600


def table(header, *cells, separator=";"):
    lines = [["lat", "lon", header], *(["1", str(i + 1), f'"{c}"'] for i, c in enumerate(cells))]
    return "".join(separator.join(line) + "\n" for line in lines)


def test_capacity_and_population_are_no_demand_unless_asked():
    text = "lat,lon,capacity,population,needs\n1,2,300,250,water\n"
    places = sites(text)
    assert (places.has_demand, column(places, "demand")) == (False, [1])
    assert places.table[["service_s", "deadline_s"]].isna().all(axis=None)
    assert column(sites(text, demand_column="population"), "demand") == [250]


def test_an_empty_or_unreadable_demand_is_an_unserved_row_and_zero_is_zero():
    places = sites(table("demand", "2,5", "0", "", "many", "-4"))
    assert column(places, "demand") == pytest.approx([2.5, 0, *[math.nan] * 3], nan_ok=True)
    assert column(places, "reason")[:2] == [None, None]
    texts = reasons(places)
    assert ["is empty" in texts[2], "'many'" in texts[3], "'-4'" in texts[4]] == [True] * 3
    empty, words, _ = places.table["reason"][2:]
    assert (empty.code, words.code) == ("number_missing", "number_rejected")
    assert words.values["cell"] == "many"


def test_an_empty_demand_column_is_refused_or_set_aside():
    assert "--demand-column none" in refusal(table("demand", "", ""))
    assert not sites(table("demand", "", ""), demand_column="none").has_demand


@pytest.mark.parametrize("separator", [",", ";"])
@pytest.mark.parametrize("cell", ["1,200", "1.200"])
def test_an_ambiguous_demand_names_the_row_and_the_option(cell, separator):
    text = table("demand", "5", cell, separator=separator)
    message = refusal(text)
    assert f"sites.csv row 3: '{cell}'" in message
    assert "--decimal-mark point" in message
    fault = refusal_message(text)
    assert (fault.code, fault.option) == ("ambiguous_decimal_mark", "decimal_mark")
    assert (fault.file, fault.row) == ("sites.csv", 3)
    assert {fault.values["with_point"], fault.values["with_comma"]} == {1.2, 1200}
    assert column(sites(text, decimal_mark=cell[1]), "demand") == [5, 1.2]
    assert column(sites(text, decimal_mark=",."[cell[1] == ","]), "demand") == [5, 1200]


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.2), ("2.5", 1200), ("1,000,000", 1200)])
def test_another_cell_can_settle_the_decimal_mark(other, value):
    assert column(sites(table("demand", "1,200", other)), "demand")[0] == value


def test_three_decimals_from_a_program_are_read_with_a_warning():
    places = sites(table("demand", "2.375", "4", separator=","))
    assert column(places, "demand") == [2.375, 4]
    assert "--decimal-mark comma" in said(places.warnings[0])
    assert "ambiguous" in refusal(table("demand", "2.375", "750", separator=","))


def test_two_demand_columns_ask_and_a_loose_name_warns():
    assert "--demand-column" in refusal("lat,lon,demand_water,demand_food\n1,2,3,4\n")
    assert "'Cantidad' was read as the demand" in said(sites(table("Cantidad", "3")).warnings[0])


def test_a_totals_row_adds_no_demand():
    for label in ("Total", "Toplam", "合計", "Total kits", ""):
        places = sites(f"name,lat,lon,demand\nA,1,2,3\nB,1,3,4\n{label},,,7\n")
        assert column(places, "demand") == [3, 4]
        assert all_said(places.warnings) == ["sites.csv: left out as totals: row 4."]


@pytest.mark.parametrize(
    ("header", "cell", "seconds"),
    [
        ("service_min", "7,5", 450),
        ("service_s", "90", 90),
        ("Service time (hours)", "0.5", 1800),
        ("serviceTimeMinutes", "2", 120),
        ("Tempo de atendimento em minutos", "2", 120),
        ("作業時間（分）", "2", 120),
        ("service_min", "1h", HOUR),
        ("service", "1h 30min", 5400),
        ("service_time", "00:10:30", 630),
        ("service_time", "0:10", 600),
        ("service_time", "0", 0),
    ],
)
def test_service_times(header, cell, seconds):
    places = sites(table(header, cell, ""))
    assert column(places, "service_s") == pytest.approx([seconds, math.nan], nan_ok=True)


def test_units_in_a_row_of_their_own():
    places = sites("lat,lon,demand,service\ndeg,deg,kg,min\n1,2,30,5\n")
    assert (places.demand_column, column(places, "service_s")) == ("demand (kg)", [300])


def test_subtotals_add_no_demand():
    rows = "A,1,2,3\nB,1,3,4\nSubtotal,,,7\nC,1,4,5\nSubtotal,,,5\nTotal,,,12\n"
    assert column(sites("name,lat,lon,demand\n" + rows), "demand") == [3, 4, 5]


def test_a_service_column_of_words_is_the_users_own():
    assert list(sites(table("service", "maternity")).extra) == ["service"]


def test_every_bad_time_is_named_at_once():
    message = refusal(table("service_time", "10", "20", "-5min", "10:00", "5min"))
    assert "row 2: '10' in column 'service_time' has no unit" in message
    assert "service_min" in message
    assert "Likewise row 3." in message
    assert "row 4: '-5min'" in message
    assert "Likewise row 5." in message


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("deadline", "2h", 2),
        ("deadline_h", "1.5", 1.5),
        ("deadline", "09:30", 2.5),
        ("deadline", "7:00", 0),
        ("prazo", "2:30 p.m.", 7.5),
        ("deadline", "12 am", None),
        ("deadline", "24:00", 17),
        ("deadline", "2026-05-07 06:00", 23),
        ("deadline", "07/05/2026 06:00", 23),
        ("deadline", "05/07/2026 06:00", 23),
        ("deadline", "7 May 2026 06:00", 23),
        ("deadline", "May 7, 2026 6:00 AM", 23),
        ("deadline", "06:00", None),
        ("deadline", "9h30", None),
        ("deadline", "01/02/2027 06:00", None),
        ("deadline", "2026-05-06T12:00Z", None),
        ("deadline", "2", None),
        ("deadline", "asap", None),
    ],
)
def test_deadlines(header, cell, hours):
    if hours is None:
        assert f"row 2: '{cell}'" in refusal(table(header, cell), start=START)
    else:
        assert column(sites(table(header, cell), start=START), "deadline_s") == [hours * HOUR]


@pytest.mark.parametrize(
    ("start", "cell", "seconds", "words"),
    [
        ("2026-05-06 22:00", "02:00", 4 * HOUR, "next day"),
        (START, "2026-05-06", 17 * HOUR - 1, "end of that day"),
        (START, "2026-05-05 12:00", 0, "already past"),
    ],
)
def test_deadlines_that_need_a_word_of_warning(start, cell, seconds, words):
    places = sites(table("deadline", cell), start=start)
    assert column(places, "deadline_s") == [seconds]
    assert words in said(places.warnings[0])


def test_a_deadline_in_another_zone():
    places = sites(table("deadline", "2026-05-06T12:00Z", "09:00"), start=START + "-03:00")
    assert column(places, "deadline_s") == [2 * HOUR, 2 * HOUR]


def test_a_clock_deadline_needs_a_start():
    assert "--start" in refusal(table("deadline", "09:30"))
    fault = refusal_message(table("deadline", "09:30"))
    assert (fault.values["problem"].code, fault.option) == ("clock_time_needs_start", "start")


def test_cells_that_are_stored_as_times():
    header = ["lat", "lon", "service_time", "deadline"]
    rows = [[1, 2, time(0, 10), time(9, 30)], [1, 3, timedelta(minutes=5), datetime(2026, 5, 7, 8)]]
    for source in (workbook(One=[header, *rows]), pd.DataFrame(rows, columns=header)):
        places = sites(source, start=START)
        assert column(places, "service_s") == [600, 300]
        assert column(places, "deadline_s") == [2.5 * HOUR, 25 * HOUR]
