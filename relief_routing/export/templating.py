"""Fill the Jinja templates. Every value is escaped, so a user's text is never read as markup."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from relief_routing.export import wording
from relief_routing.phrases import counted, format_distance, format_duration
from relief_routing.plain_text import harmless, isolated


def render(template: str, **values: Any) -> str:
    """Fill a template, named by its path within this package."""
    return _environment().get_template(template).render(values)


def _finished(value: object) -> object:
    return harmless(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
        finalize=_finished,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        amount=wording.amount,
        counted=counted,
        distance=format_distance,
        duration=format_duration,
        isolated=isolated,
        moment=wording.moment,
        vehicle_size=wording.vehicle_size,
    )
    environment.globals["road_credit"] = wording.ROAD_CREDIT
    return environment
