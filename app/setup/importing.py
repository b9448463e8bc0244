"""Putting another tool's calibration into the wizard's draft."""

from collections.abc import Mapping
from dataclasses import replace

from app.setup.draft import Draft
from calibration.camera import Size
from calibration.importing.conversion import Imported
from capture.take import fit_camera
from foundation.errors import InputError


def with_imported(draft: Draft, imported: Imported, sizes: Mapping[str, Size]) -> Draft:
    """Another tool's cameras for the chosen ones: by name, or else in order."""
    by_name = {camera.name: camera for camera in imported.cameras}
    if not set(draft.names) <= set(by_name):
        if len(by_name) != len(draft.names):
            raise InputError(
                f"That calibration has the cameras {', '.join(by_name)}. Name the chosen cameras"
                " after them, and import it again."
            )
        by_name = dict(zip(draft.names, imported.cameras, strict=True))
    placed = {
        name: fit_camera(
            replace(by_name[name], name=name),
            f"Camera {name}",
            sizes.get(name, by_name[name].size),
            [],
        )
        for name in draft.names
    }
    lenses = {name: camera.lens for name, camera in placed.items()}
    return replace(
        draft,
        lens_views={},
        lenses=lenses,
        shots=(),
        placed=placed,
        has_floor=imported.has_floor,
        stage=None,
        walk_mm=None,
    )
