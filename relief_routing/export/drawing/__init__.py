"""What the pictures share: the vehicles' colours, geometry, and a line chart."""
