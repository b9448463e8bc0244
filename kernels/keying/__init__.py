"""From a picture to a graded silhouette. A cell is 2×2 pixels, and a tile is a few cells."""
