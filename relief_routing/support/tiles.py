"""The server of the map's online layer."""

import re

from relief_routing.errors import InputError
from relief_routing.messages import Message

TILE_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
TILE_URL_VARIABLE = "RELIEF_ROUTING_TILE_URL"
TILE_ATTRIBUTION_VARIABLE = "RELIEF_ROUTING_TILE_ATTRIBUTION"

_ADDRESS = re.compile(r"https?://[^\s/]+/\S+", re.IGNORECASE)
_FIELD = re.compile(r"\{([^}]*)\}")


def tile_url(value: object) -> str:
    """Check the address of a server's tiles, which has places for the zoom, column and row."""
    text = str(value).strip()
    fields = set(_FIELD.findall(text)) - {"s", "r"}  # a subdomain, and "@2x" on a fine screen
    if not _ADDRESS.fullmatch(text) or fields not in ({"z", "x", "y"}, {"z", "x", "-y"}):
        raise InputError(
            Message(
                "bad_tile_url",
                "{@tile_url}: {value:quoted} is not an address of map tiles. Write one like "
                "{example}.",
                value=text,
                example="https://tiles.example.org/{z}/{x}/{y}.png",
            )
        )
    return text
