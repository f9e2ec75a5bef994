"""Maps. `rooms` reads room polygons as a model, `locator` puts a model on the earth, and `export` writes GeoJSON."""
