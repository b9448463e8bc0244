"""Scripts that rebuild the data that Hullbooth ships."""
