"""Cameras, clocks and the floor from the landmarks of a moving person."""
