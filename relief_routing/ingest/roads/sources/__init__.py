"""Where road data comes from: files, graphs and downloads, each read into one `OsmData`."""
