"""The `relief-routing` command: its subcommands, and errors as messages and exit statuses."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from cyclopts import App, CycloptsError

from relief_routing import __version__
from relief_routing.cli.batch_command import batch
from relief_routing.cli.check_command import check
from relief_routing.cli.geocode_command import geocode
from relief_routing.cli.plan_command import demo, plan
from relief_routing.cli.progress import showing_progress
from relief_routing.cli.qgis_plugin_command import qgis_plugin
from relief_routing.cli.roads_command import roads
from relief_routing.cli.size_fleet_command import size_fleet
from relief_routing.cli.status import Status
from relief_routing.cli.streams import forgiving_streams
from relief_routing.cli.text import printable, say
from relief_routing.errors import InputError, ServiceError
from relief_routing.qgis_plugin.dialog import ERROR_FILE_VARIABLE
from relief_routing.support.files import user_path
from relief_routing.support.runtime import RuntimeMissingError, explaining_missing_runtime

app = App(
    name="relief-routing",
    help="Plan relief deliveries on real roads, so that the last site is served as early as "
    "possible.",
    version=__version__,
    result_action="return_value",
    suppress_keyboard_interrupt=False,
)
COMMANDS: list[Callable[..., object]] = [
    demo,
    plan,
    size_fleet,
    batch,
    check,
    geocode,
    roads,
    qgis_plugin,
]
for order, command in enumerate(COMMANDS):
    app.command(command, sort_key=order)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    with forgiving_streams():
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        with showing_progress(), explaining_missing_runtime():
            status = app(_with_homes(arguments), exit_on_error=False, print_error=False)
    except CycloptsError as error:
        return _fail(f"{error}\nAdd --help to see the options.", Status.BAD_INPUT)
    except (InputError, RuntimeMissingError) as error:
        return _fail(say(error.message), Status.BAD_INPUT)
    except ServiceError as error:
        return _fail(say(error.message), Status.SERVICE_FAILED)
    except MemoryError:
        return _fail(
            "Out of memory. Plan fewer sites at once, or a smaller area.", Status.BAD_INPUT
        )
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return Status.INTERRUPTED
    return int(status or Status.DONE)


def _with_homes(arguments: Sequence[str] | None) -> list[str]:
    """Windows's shells leave a ~ at the start of a path as it is."""
    words = sys.argv[1:] if arguments is None else arguments
    return [str(user_path(word)) if word.startswith(("~/", "~\\")) else word for word in words]


def _fail(message: str, status: Status) -> int:
    print("Error: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    if for_qgis := os.environ.get(ERROR_FILE_VARIABLE):
        with suppress(OSError):
            Path(for_qgis).write_text(message, encoding="utf-8", errors="replace")
    return status
