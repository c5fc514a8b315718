"""What each table means: the sites, the depots and the fleet."""
