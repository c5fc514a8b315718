"""``python -m relief_routing``, for where the command is not on the PATH."""

import sys

from relief_routing.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
