import pytest

from tests.export.plans import AWKWARD_NAMES, across_the_antimeridian, small_plan


def test_a_sheet_says_what_to_load_and_where_to_go(open_page, saved):
    page = open_page(saved / "sheets" / "Truck-1.html")
    assert page.locator("h2").all_inner_texts() == [
        "Truck 1, trip 1: load 10 at North",
        "Truck 1, trip 2: load 4.5 at South",
    ]
    assert page.locator(".stop").nth(1).locator("td").all_inner_texts() == [
        "2",
        "School (id 1)\n45.02000, 10.02000 · 120 m from the road",
        "20 min – 30 min\ndone by 1 h 00 min",
        "6",
        "",
    ]
    assert page.locator(".via").nth(1).inner_text() == "↓\tvia Main Street › Avenue 2"
    assert page.locator(".via").nth(2).inner_text() == "↓\tvia Avenue 2"
    assert "Reload at South" in page.inner_text(".end")
    assert "15 min late" in page.locator(".stop").last.inner_text()
    assert "signature" in page.inner_text("footer")


@pytest.mark.parametrize("make", [small_plan, across_the_antimeridian])
def test_the_picture_has_the_stops_in_their_places(open_page, tmp_path, make):
    make().save(tmp_path, formats="sheets")
    page = open_page(tmp_path / "sheets" / "Truck-1.html")
    first, second, third = (number.bounding_box() for number in page.locator(".number").all())
    east, south = second["x"] - first["x"], third["y"] - first["y"]
    assert south > 100
    assert east / south == pytest.approx(0.707, abs=0.01)  # a degree's width at 45° north
    route = page.locator(".route").evaluate("path => path.getTotalLength() * path.getCTM().a")
    assert route == pytest.approx(3 * east + 3 * south, rel=0.02)


def test_each_working_vehicle_prints_on_a_page_of_its_own(open_page, saved):
    assert sorted(path.name for path in (saved / "sheets").iterdir()) == [
        "Truck-1.html",
        "Truck-2.html",
    ]
    assert b"/Count 2" in open_page(saved / "sheets.html").pdf(format="A4")


def test_names_show_exactly_as_typed(open_page, tmp_path):
    name = "  ".join(AWKWARD_NAMES)
    small_plan(site=name, vehicle=name, depot=name).save(tmp_path, formats="sheets")
    page = open_page(tmp_path / "sheets.html")
    assert page.locator("h1").first.inner_text() == name
    assert page.locator(".name").first.inner_text() == name
    assert page.evaluate("window.broken") is None
