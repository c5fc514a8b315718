"""Sites, depots and fleets, from the files that planners have."""
