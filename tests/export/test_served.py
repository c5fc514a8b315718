"""The times by which half and nine tenths are served, worked out by hand for the small plan."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

import relief_routing as rr
from relief_routing.export import wording
from relief_routing.export.served import served_curve
from tests.export.plans import nothing_served, shared_site, small_plan

# The visits end at 900, 1800, 3900 and 2400 s, in rows 2 to 5. Rows 6 and 7 are unserved.
PEOPLE = {2: 50, 3: 10, 4: 5, 5: 30, 6: 5, 7: 0}


@pytest.mark.parametrize(
    ("plan", "text"),
    [
        (
            replace(small_plan(), site_people=PEOPLE),
            "Half of the people are served within 15 min, and nine tenths within 40 min. "
            "In the end, 95% are served.",
        ),
        (small_plan(), "Half of the amount is delivered within 40 min, but only 75% in the end"),
        (
            replace(small_plan(), settings={}),
            "Half of the sites are served within 40 min, but only 66% in the end",
        ),
        (nothing_served(), "Only 0% of the amount is delivered"),
    ],
    ids=["people", "amount", "sites", "nothing"],
)
def test_the_whole_includes_the_unserved_sites(plan, text):
    assert wording.served(served_curve(plan), None).startswith(text)


def test_a_part_of_a_demand_serves_its_share_of_the_people():
    curve = served_curve(replace(shared_site(), site_people={2: 100}))
    assert (curve.seconds, curve.shares) == ([900, 1800, 2400, 3900], [0.4, 0.4, 0.55, 1])


def test_the_people_come_back_with_a_saved_plan(tmp_path):
    replace(small_plan(), site_people=PEOPLE).save(tmp_path, formats="json")
    summary = json.loads((tmp_path / "plan.json").read_bytes())
    expected = {"half_served_s": 900, "nine_tenths_served_s": 2400, "served_share": 0.95}
    assert summary.items() >= {**expected, "served_measure": "people"}.items()
    assert rr.read_plan(tmp_path).site_people == PEOPLE


def test_a_plan_of_version_1_is_measured_by_its_amounts():
    curve = served_curve(rr.read_plan(Path(__file__).parent / "version_1"))
    assert (curve.measure, curve.half_s, curve.nine_tenths_s) == ("amount", 2400, None)


def test_the_map_draws_the_curve_and_lists_a_late_site_once(tmp_path):
    replace(shared_site(), site_people={2: 100}).save(tmp_path, formats="map,sheets")
    page = (tmp_path / "map.html").read_text("utf-8")
    assert re.search(r'class="curve" d="M34.0 68H90.8V43.2H.*H280.0V6.0H280.0"', page)
    assert "served within 40 min, and nine tenths within 1 h 05 min." in page
    assert re.findall(r"(\d+) min late, ", page) == ["35"]
    assert '"Visit":"3 of 3"' in page
    assert "Visit 2 of 3 to this site" in (tmp_path / "sheets/Truck-2.html").read_text("utf-8")
