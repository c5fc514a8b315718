"""The code that runs inside QGIS, whose Python may be 3.9 and has none of our packages."""

from typing import Any


def classFactory(iface: Any) -> Any:
    """The entry point that QGIS looks for."""
    from .provider import Plugin

    return Plugin()
