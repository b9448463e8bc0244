"""Fitting the body of spheres to one instant."""
