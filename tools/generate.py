"""Write all that follows from the declarations. With --check, only say what is out of date."""

import sys
from pathlib import Path

from tools.signatures import with_options

_ROOT = Path(__file__).resolve().parents[1]


def main(*, check: bool) -> int:
    api = _ROOT / "relief_routing" / "api.py"
    is_current = _update(api, with_options(api.read_text("utf-8")), check=check)
    # Only now, since the pages describe the functions that were just written.
    from tools.reference import message_codes, reference

    is_current &= _update(_ROOT / "docs" / "reference.md", reference(), check=check)
    is_current &= _update(_ROOT / "docs" / "message-codes.md", message_codes(), check=check)
    return int(check and not is_current)


def _update(path: Path, text: str, *, check: bool) -> bool:
    """Return whether the file already had this text."""
    if path.exists() and path.read_text("utf-8") == text:
        return True
    if check:
        print(f"{path.relative_to(_ROOT)} is out of date. Run `make generate`.", file=sys.stderr)
    else:
        path.write_text(text, "utf-8", newline="\n")
    return False


if __name__ == "__main__":
    sys.exit(main(check="--check" in sys.argv))
