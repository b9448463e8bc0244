"""Measuring a walk from silhouettes, and blending a character that walks like it."""
