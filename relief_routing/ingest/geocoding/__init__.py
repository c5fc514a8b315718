"""Positions for rows that have only a name or an address.

`locate` is the way in. `map_features` reads a road file, and `gazetteer` indexes its names as
`entries`. For each row, `alignment` and `scoring` rate the entries, and `matching` picks one or
declines. Names and rows are both compared as `words`, with `grid` addresses in one spelling.
`online` puts the results from a `nominatim` server through the same steps, and `bounds` finds a
town among them.
"""
