"""From the shapes in closure files to shut and slowed stretches of road."""
