"""Places on the roads: where a truck stops for each, and the drives between them."""
