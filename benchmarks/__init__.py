"""Measurements of speed and accuracy. See docs/figures.md."""
