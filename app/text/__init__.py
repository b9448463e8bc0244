"""Wording for people, and its translation."""
