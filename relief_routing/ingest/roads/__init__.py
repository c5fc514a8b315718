"""From OpenStreetMap and closures to travel times and the lines that they follow.

In the order that the data flows: `sources` reads the map, `profile` says what its tags mean to a
truck, `graph` makes edges and turns of it, and `closures` shuts or slows parts of those. `matrix`
then puts places on the roads, and times the drives between them with the shortest paths of
`routing`. A plan calls `load.roads_around` and then `connections.connect`.
"""
