"""What OpenStreetMap's tags mean to a truck: where it may drive, and how fast."""
