"""Posing meshes, and drawing them and pictures in software."""
