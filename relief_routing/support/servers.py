"""The addresses of outside services, and the environment variables that replace them.

The options import this module, so it must import no library that is slow to load.
"""

from urllib.parse import urlsplit

OVERPASS_URL = "https://overpass-api.de/api/interpreter"
NOMINATIM_URL = "https://nominatim.openstreetmap.org"
OVERPASS_VARIABLE = "RELIEF_ROUTING_OVERPASS_URL"
NOMINATIM_VARIABLE = "RELIEF_ROUTING_NOMINATIM_URL"


def host_of(url: object) -> str | None:
    """The host name in an http or https address, or None if `url` is not such an address."""
    try:
        parts = urlsplit(url if isinstance(url, str) else "")
        is_usable = parts.scheme in ("http", "https") and parts.port != 0
    except ValueError:
        return None
    return parts.hostname.rstrip(".") if is_usable and parts.hostname else None


def without_secrets(url: str) -> str:
    """A server's address without the password or the key that it may carry."""
    address = urlsplit(url)
    return address._replace(netloc=address.netloc.rpartition("@")[2], query="").geturl()
