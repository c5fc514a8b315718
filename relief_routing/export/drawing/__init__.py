"""What the pictures share: colours, geometry, a chart and a sketch of a route."""
