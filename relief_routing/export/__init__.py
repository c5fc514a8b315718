"""From a plan to files, one module a format."""
