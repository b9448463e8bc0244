"""Feeding the window from a take, the virtual studio or live cameras."""
