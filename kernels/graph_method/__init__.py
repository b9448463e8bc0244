"""Thinning a hull, and matching its graph."""
