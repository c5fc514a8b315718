"""The steps that `planning.py` strings together, between ingest and algorithms."""
