"""Plans as text, CSV, GeoJSON and .sol files."""
