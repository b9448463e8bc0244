"""From sightings of a board to lenses, positions and a floor."""
