"""Units of length. Only readers and writers use any but the metre."""

METRES_PER = {"m": 1.0, "dm": 0.1, "in": 0.0254, "cm": 0.01, "mm": 0.001}
