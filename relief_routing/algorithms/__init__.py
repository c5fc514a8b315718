"""Arrays to routes. Nothing here knows of geography, files or tables."""
