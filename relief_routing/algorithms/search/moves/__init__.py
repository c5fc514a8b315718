"""The moves of the search, one in each module.

`insertion` and `covering` are not moves: they find where a removed amount goes back.
"""
