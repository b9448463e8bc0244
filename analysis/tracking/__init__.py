"""Fitting the articulated body to the silhouettes of every frame."""
