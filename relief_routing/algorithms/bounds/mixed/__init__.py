"""The lower bound for mixed fleets and split demands. `generation` describes it."""
