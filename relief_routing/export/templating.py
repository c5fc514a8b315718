"""Fill the Jinja templates. Every value is escaped, so a user's text is never read as markup."""

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from relief_routing.export import wording
from relief_routing.phrases import counted, format_distance, format_duration

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render(template: str, **values: Any) -> str:
    """Fill a template, named by its path within this package.

    A character that XML doesn't allow becomes the replacement character, U+FFFD.
    """
    return _NOT_IN_XML.sub("\ufffd", _environment().get_template(template).render(values))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__, "."),
        autoescape=True,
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
        moment=wording.moment,
    )
    environment.globals["road_credit"] = wording.ROAD_CREDIT
    return environment
