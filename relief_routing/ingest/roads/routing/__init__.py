"""Shortest paths on a weighted graph, by a customizable contraction hierarchy. No geography."""
