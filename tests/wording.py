"""Messages as the command line shows them, for tests that check their English."""

import re
from contextlib import contextmanager

import pytest

from relief_routing.cli.flags import flag_wording
from relief_routing.errors import InputError
from relief_routing.messages import worded


def said(message):
    """The text of a message or of an error. No message is an empty text."""
    return "" if message is None else worded(getattr(message, "message", message), flag_wording)


def all_said(messages):
    return [said(message) for message in messages]


@contextmanager
def refused(pattern, error=InputError):
    """Like `pytest.raises` with `match`."""
    with pytest.raises(error) as caught:
        yield caught
    assert re.search(pattern, said(caught.value)), said(caught.value)
