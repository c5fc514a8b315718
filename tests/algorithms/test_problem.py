"""A problem checks itself, and says what to do."""

import numpy as np
import pytest

import relief_routing as rr
from tests.wording import said

TRAVEL = 10 - 10 * np.eye(4)


def changed(row, column, value):
    travel = TRAVEL.copy()
    travel[row, column] = value
    return travel


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"travel": changed(1, 2, np.nan)}, r"travel\[1, 2\] is nan"),
        ({"travel": changed(3, 0, -1)}, r"travel\[3, 0\] is -1"),
        ({"travel": changed(2, 2, np.nan)}, r"travel\[2, 2\] is nan"),
        ({"travel": changed(0, 1, 1e300)}, "inf where there is no way"),
        ({"travel": TRAVEL[:3]}, "square"),
        ({"travel": [[0, 1], [1]]}, "not an array of numbers"),
        ({"travel_by_vehicle": [TRAVEL]}, "Give a dict"),
        ({"travel_by_vehicle": {"Lory": TRAVEL}}, "'Lory', but no vehicle has that name"),
        ({"travel_by_vehicle": {"Vehicle": TRAVEL[:3, :3]}}, "has 3 rows, and travel has 4"),
        ({"travel_by_vehicle": {"Vehicle": changed(1, 2, -1)}}, r"\['Vehicle'\]\[1, 2\] is -1"),
        ({"depots": 4}, "no sites"),
        ({"depots": 0}, "`depots` is 0"),
        ({"vehicles": 0}, "`vehicles` is 0.*1 or more"),
        ({"vehicles": 2.5}, "whole number"),
        ({"vehicles": True}, "whole number"),
        ({"vehicles": "3"}, "whole number"),
        ({"vehicles": []}, "0 vehicles"),
        ({"vehicles": [3]}, "list of Vehicle"),
        ({"vehicles": 10**9}, "from 1 to 100,000"),
        ({"vehicles": [rr.Vehicle("Van", depot=1)]}, "Van: its home depot 1 doesn't exist"),
        ({"capacity": 0}, "`capacity` is 0"),
        ({"capacity": float("nan")}, "`capacity` is nan"),
        ({"service": [0, 1, -1, 0]}, r"service\[2\] is -1"),
        ({"service": [1, 2, 3]}, "each of the 4 rows"),
        ({"demand": [0, 1, np.nan, 1]}, r"demand\[2\] is nan"),
        ({"demand": np.inf}, r"demand\[1\] is inf"),
        ({"deadline": [0, 1, np.nan, 1]}, "inf for none"),
        ({"loading_time": -5}, "loading_time"),
        ({"multi_trip": "false"}, "True or False"),
        ({"capacity": 1, "multi_trip": False}, "carry 2 in all.*need 3.*at least 3 vehicles"),
    ],
)
def test_bad_input_is_refused(given, message):
    with pytest.raises(rr.InputError, match=message):
        rr.Problem(**{"travel": TRAVEL, "vehicles": 2} | given)


@pytest.mark.parametrize(
    "given", [{"count": -1}, {"capacity": 0}, {"available_from": "soon"}, {"depot": -1}]
)
def test_a_bad_vehicle_is_refused_by_name(given):
    with pytest.raises(rr.InputError, match=r"^Van: "):
        rr.Vehicle("Van", **given)


def test_an_overloaded_fleet_is_refused_with_its_figures_as_data():
    with pytest.raises(rr.InputError) as error:
        rr.Problem(TRAVEL, vehicles=2, capacity=1, multi_trip=False)
    message = error.value.message
    assert (message.code, message.option) == ("single_trip_overloaded", "multi_trip")
    assert message.values.items() >= {"capacity": 2, "demand": 3, "needed": 3}.items()


@pytest.mark.parametrize(
    ("name", "value", "start"),
    [
        ("time_limit", -1, "--time-limit: -1 is not a duration"),
        ("iterations", 1.5, "--iterations is 1.5."),
        ("seed", -1, "--seed is -1."),
        ("seed", None, "--seed is None."),
        ("workers", 0, "--workers is 0."),
    ],
)
def test_bad_search_options_are_refused_by_name(name, value, start):
    with pytest.raises(rr.InputError, match=f"^`{name}`") as error:
        rr.solve(rr.Problem(TRAVEL, vehicles=1), **{name: value})
    assert error.value.message.option == name
    assert said(error.value).startswith(start)


def test_a_bare_matrix_is_no_problem():
    with pytest.raises(rr.InputError, match="Expected a Problem"):
        rr.solve(TRAVEL)


def test_small_integers_do_not_overflow_and_numpy_scalars_are_taken():
    travel = np.full((3, 3), 60_000, dtype=np.uint16)
    problem = rr.Problem(
        travel,
        depots=np.array(1),
        vehicles=np.array(1),
        capacity=np.int64(1),
        multi_trip=np.array(True),
    )
    assert rr.solve(problem).makespan == 180_000


def test_the_callers_array_is_neither_changed_nor_shared():
    travel = np.full((3, 3), 5.0)
    problem = rr.Problem(travel, vehicles=1)
    assert (travel == 5).all()
    travel[:] = 99
    assert rr.solve(problem).makespan == 10
