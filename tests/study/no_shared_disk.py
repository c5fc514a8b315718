"""Preloaded by the tests' Dask workers: the client's files are out of their reach."""

import os
import sys


def _refuse(event, arguments):
    if event == "open" and os.environ["CLIENT_FOLDER"] in str(arguments[0]):
        raise PermissionError(f"a worker opened the client's {arguments[0]}")


sys.addaudithook(_refuse)
