"""Searching the pose of a jointed object."""
