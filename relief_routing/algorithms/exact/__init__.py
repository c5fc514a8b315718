"""Small problems, solved exactly by dynamic programming over the sets of visits."""
