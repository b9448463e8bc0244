"""Joints in one frame, and the one type for joints over time."""
