from dataclasses import replace

import folium
import pytest

from relief_routing.errors import InputError
from tests.export.plans import small_plan


def test_a_site_with_several_visits_counts_once():
    plan = small_plan()
    split = replace(plan, stops=plan.stops.iloc[[0, 0, 1, 2, 3, 4, 5]])
    assert (split.sites_total, split.sites_served) == (6, 4)
    assert split.unserved["site_id"].tolist() == ["C", "D"]


def test_a_plan_prints_as_one_line_with_its_bound_rounded_down():
    assert repr(small_plan()) == (
        "<Plan: 4 of 6 sites served, makespan 1 h 05 min, lower bound 1 h 00 min>"
    )


def test_the_map_is_a_folium_map_that_leaves_others_as_they_were():
    assert isinstance(small_plan().map(), folium.Map)
    assert "leaflet.js" in folium.Map().get_root().render()


def test_an_error_of_saving_names_the_argument_of_save(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=r"^`folder`: .* is not a folder"):
        small_plan().save(tmp_path / "file")
