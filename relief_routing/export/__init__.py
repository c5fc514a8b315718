"""From a plan to files, with a module or a folder for each format.

Start at `save`, which calls the formats' writers and replaces a `folder`'s files safely.
"""
