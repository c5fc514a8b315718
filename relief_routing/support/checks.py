"""Check a single value from a caller. The `subject` says in an error whose value it is."""

import math
from numbers import Real

from relief_routing.errors import InputError
from relief_routing.messages import Message, OptionRef

Subject = OptionRef | Message | str
"""An option, a phrase, or a name that needs no translation."""

# Far beyond any real time or amount, and small enough that sums keep their precision.
LARGEST = 1e12


def whole_number(value: object, subject: Subject, *, least: int) -> int:
    """Return `value` as an int, if it is a whole number of at least `least`."""
    number = _number(value)
    if not (math.isfinite(number) and number == int(number) and number >= least):
        wanted = Message("whole_number", "a whole number, {least} or more", least=least)
        raise _refusal(value, subject, wanted)
    return int(number)


def amount(value: object, subject: Subject, *, positive: bool = False) -> float:
    """Return `value` as a float, if it is finite and not negative."""
    number = _number(value)
    if not 0 <= number <= LARGEST or (positive and number == 0):
        above = Message("number_above_zero", "a number above 0 and up to {most:g}", most=LARGEST)
        at_least = Message("number_from_zero", "a number from 0 and up to {most:g}", most=LARGEST)
        raise _refusal(value, subject, above if positive else at_least)
    return number


def capacity(value: object, subject: Subject) -> float:
    """Return a capacity above 0. Infinity means that there is no limit."""
    is_unlimited = isinstance(value, float) and value == math.inf
    return math.inf if is_unlimited else amount(value, subject, positive=True)


def switch(value: object, subject: Subject) -> bool:
    """Return `value` as a bool. A text such as "false" would count as true, so it is refused."""
    plain = _unwrapped(value)
    if not isinstance(plain, Real) or plain not in (0, 1):
        raise InputError(
            Message(
                "not_a_switch",
                "{subject} is {value}. Give True or False.",
                subject=subject,
                value=repr(value),
            )
        )
    return bool(plain)


def between(value: object, subject: Subject, least: float, most: float, wanted: Message) -> float:
    """Return `value` as a float, if it is in the range. `wanted` says what that is."""
    if not is_between(value, least, most):
        raise _refusal(value, subject, wanted)
    return _number(value)


def is_between(value: object, least: float, most: float = math.inf) -> bool:
    """Whether this is a number in the range. True and False are not numbers."""
    return least <= _number(value) <= most


def _refusal(value: object, subject: Subject, wanted: Message) -> InputError:
    if isinstance(value, str):
        wanted = Message("without_quotes", "{wanted}, without quotes", wanted=wanted)
    return InputError(
        Message(
            "bad_number",
            "{subject} is {value}. Give {wanted}.",
            subject=subject,
            value=repr(value),
            wanted=wanted,
        )
    )


def _number(value: object) -> float:
    """The value as a float, or NaN if it is no number."""
    plain = _unwrapped(value)
    return float(plain) if isinstance(plain, Real) and not isinstance(plain, bool) else math.nan


def _unwrapped(value: object) -> object:
    """NumPy's scalars as Python's own. Importing NumPy here would slow the start."""
    return value.item() if getattr(value, "ndim", None) == 0 and hasattr(value, "item") else value
