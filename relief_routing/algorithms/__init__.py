"""From arrays to routes. Nothing here knows of geography, files or tables.

Start at `solver`, which takes a `problem` through its `model` to a checked `solution`. The methods
are in the four subpackages, which don't import each other.
"""
