"""A body from tape measurements (Gao et al.)."""
