from dataclasses import replace
from datetime import datetime

import pytest

from relief_routing.export.wording import amount, moment, result
from tests.export.plans import small_plan

SEVEN = datetime(2026, 5, 6, 7)


@pytest.mark.parametrize(
    ("makespan", "bound", "certificate"),
    [
        (3600, 3600, "This is optimal: no plan can end sooner."),
        (3600, 3599, "No plan can end before 59 min, so this one is within 0.1% of the best."),
        (3300, 3000, "No plan can end before 50 min, so this one is within 10% of the best."),
        (3600, 0, "No plan can end before 0 min."),
    ],
)
def test_the_certificate_never_claims_too_much(makespan, bound, certificate):
    plan = replace(small_plan(), makespan=makespan, lower_bound=bound)
    assert result(plan).certificate == certificate


def test_a_clock_time_is_rounded_and_a_bound_is_rounded_down():
    assert moment(119, SEVEN) == "07:02"
    assert moment(119, SEVEN, round_down=True) == "07:01"
    assert moment(86400, SEVEN) == "07:00, 07 May"


@pytest.mark.parametrize(
    ("value", "text"),
    [(1200.0, "1200"), (0.1 + 0.2, "0.3"), (2.5, "2.5"), (0, "0"), (0.0004, "0.0004")],
)
def test_amounts(value, text):
    assert amount(value) == text
