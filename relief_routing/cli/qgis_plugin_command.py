"""``relief-routing qgis-plugin``."""

from pathlib import Path

from relief_routing.cli.flags import flag_wording
from relief_routing.cli.text import printable

_FILE_NAME = "relief-routing-qgis.zip"


def qgis_plugin(*, out: Path = Path(_FILE_NAME)) -> None:
    """Write the QGIS plugin as a zip, set up to run this installation.

    Parameters
    ----------
    out
        The zip to write, or a folder to write it in.
    """
    from relief_routing.qgis_plugin.archive import write_plugin

    target = out if out.suffix.lower() == ".zip" else out / _FILE_NAME
    write_plugin(target, flag_wording)
    print(f"Wrote {printable(str(target))}")
    print("In QGIS, choose Plugins > Manage and Install Plugins > Install from ZIP.")
    print('Then find "Plan relief routes" in the Processing Toolbox.')
