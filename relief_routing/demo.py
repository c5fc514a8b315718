"""Where the demo's files are."""

from pathlib import Path

CREDIT = (
    "The demo's sites and depots are made up. Its roads are © OpenStreetMap contributors (ODbL), "
    "by way of AequilibraE."
)


def demo_folder() -> Path:
    """Inside an installed package; in a checkout, beside it."""
    package = Path(__file__).parent
    installed = package / "demo_data"
    return installed if installed.is_dir() else package.parent / "data" / "demo"
