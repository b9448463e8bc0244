"""Geometry: cameras, the rig that they form, and calibration files."""

from calibration.camera import Camera, Lens
from calibration.rig import Rig
from calibration.toml_file import read_calibration, write_calibration
from foundation.errors import InputError

__all__ = ["Camera", "InputError", "Lens", "Rig", "read_calibration", "write_calibration"]
