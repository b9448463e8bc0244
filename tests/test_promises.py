"""What released programs may use. Add to these lists, and never take from them."""

from importlib import import_module

import pytest

from app.cli.commands import command_names

EXPORTED = {
    "app.cli": "main",
    "capture": "Take open_take",
    "calibration": "Camera InputError Lens Rig read_calibration write_calibration",
}
COMMANDS = (
    "open process segment film calibrate import-calibration sync doctor batch gait fit-image body"
    " models"
)


@pytest.mark.parametrize("package", EXPORTED)
def test_a_package_exports_what_it_has_promised(package):
    module = import_module(package)
    assert sorted(module.__all__) == sorted(EXPORTED[package].split())
    assert all(callable(getattr(module, name)) for name in module.__all__)


def test_every_promised_command_is_there():
    assert sorted(command_names()) == sorted(COMMANDS.split())
