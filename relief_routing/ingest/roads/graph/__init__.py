"""The roads as a graph of edges and turns, prepared once and kept in the cache."""
