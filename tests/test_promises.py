"""What released programs may use. Add to these lists, and never take from them."""

from importlib import import_module

import pytest
from typer.main import get_command

from app.cli.commands import application, command_names

EXPORTED = {
    "hullbooth": (
        "open_take segment carve track track_frames gait body_from_measurements body_from_scan"
        " fit_image export load_results Take Hull Motion TrackedFrame Gait BodyShape ImageFit"
        " InputError HullboothWarning"
    ),
    "app.cli": "main",
    "capture": "Take open_take",
    "calibration": "Camera InputError Lens Rig read_calibration write_calibration",
}
COMMANDS = (
    "open process segment film calibrate import-calibration sync doctor batch gait fit-image body"
    " models check"
)
FLAGS = {
    "open": "--cameras --stage",
    "process": "--body --cameras --export --key --live --method --out --voxel-cm",
    "segment": "--cameras --key --out",
    "film": "--cameras --out --seconds --stage",
    "calibrate": (
        "--board --dictionary --floor-frame --lenses --lenses-only --marker-mm --out --square-mm"
        " --squares --from-person --height-m"
    ),
    "import-calibration": "--accept-odd --out --size --take --units --up",
    "sync": "--set",
    "check": "--assist --cameras --keep --key --out",
    "doctor": "--report",
    "batch": "--again --event --export --gait --jobs --out --scheduler",
    "gait": (
        "--assist --cameras --clip --distance-m --focal-px --height-m --key --out --slow-motion"
    ),
    "fit-image": (
        "--calibration --camera --method --model --out --px-per-cm --root --root-px --step-deg"
        " --tolerance-px --view"
    ),
    "body from-measurements": "--format --method --out",
    "body from-scan": "--bare --cameras --format --key --method --out --poses --units",
    "body measure": "--units",
    "body build-poses": "--out",
}


@pytest.mark.parametrize("package", EXPORTED)
def test_a_package_exports_what_it_has_promised(package):
    module = import_module(package)
    assert sorted(module.__all__) == sorted(EXPORTED[package].split())
    assert all(callable(getattr(module, name)) for name in module.__all__)


def test_every_promised_command_is_there():
    assert sorted(command_names()) == sorted(COMMANDS.split())


@pytest.mark.parametrize("words", FLAGS)
def test_every_released_flag_is_still_accepted(words):
    command = get_command(application)
    for word in words.split():
        command = command.commands[word]
    parameters = command.get_params(command.context_class(command))
    accepted = {flag for parameter in parameters for flag in parameter.opts}
    assert {"--help", *FLAGS[words].split()} <= accepted
