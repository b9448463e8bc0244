"""Other tools' calibrations."""
