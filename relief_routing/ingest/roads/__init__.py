"""From OpenStreetMap and closures to travel times and the lines that they follow."""
