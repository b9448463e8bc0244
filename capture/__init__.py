"""Pixels: sources, takes on disk, and keying."""

from capture.take import Take, open_take

__all__ = ["Take", "open_take"]
