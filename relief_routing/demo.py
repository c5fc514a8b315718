"""The demo's input files."""

from pathlib import Path

from relief_routing.errors import InputError
from relief_routing.messages import Message
from relief_routing.support.files import replacing

CREDIT = (
    "The demo's places and closures are made up. Its roads are © OpenStreetMap contributors "
    "(ODbL), by way of AequilibraE."
)


def demo_folder() -> Path:
    """Inside an installed package; in a checkout, beside it."""
    package = Path(__file__).parent
    installed = package / "demo_data"
    return installed if installed.is_dir() else package.parent / "data" / "demo"


def copy_demo(target: Path) -> list[str]:
    """Copy the files into a folder, and name them. None that differs from ours is replaced."""
    contents = {path.name: path.read_bytes() for path in sorted(demo_folder().glob("*.*"))}
    try:
        for name, content in contents.items():
            if (target / name).exists() and (target / name).read_bytes() != content:
                raise InputError(
                    Message(
                        "demo_file_in_the_way",
                        "{file} is in the way. Give {@copy_to} another folder.",
                        file=target / name,
                    )
                )
        for name, content in contents.items():
            with replacing(target / name) as scratch:
                scratch.write_bytes(content)
    except OSError as error:
        raise InputError(
            Message(
                "demo_not_written",
                "Can't write to {folder}: {cause}. Choose another folder.",
                settled_by="copy_to",
                folder=target,
                cause=error,
            )
        ) from error
    return list(contents)
