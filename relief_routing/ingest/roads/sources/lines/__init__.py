"""Roads from a layer of lines: a GeoPackage, a shapefile or GeoJSON."""
