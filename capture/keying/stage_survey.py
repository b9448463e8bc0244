"""All views' surveys together, with the light on the floor told from what stands there."""

from collections.abc import Collection, Sequence

import numpy as np

from calibration.camera import Camera
from calibration.rig import Rig
from capture.keying.keyer import Keyer
from capture.keying.occupants import OVERHANG_M
from foundation.arrays import Singles
from kernels.keying.comparison import GAIN, RATIO
from kernels.keying.floor_light import TileMaps, floor_spots, weigh_floor_light
from kernels.keying.survey import SAME

# A tile is about this wide in the middle of the stage, so that its middle cell cannot miss an arm.
_TILE_M = 0.045


def tile_for(camera: Camera, rig: Rig) -> int:
    """The side of a camera's tiles, in cells."""
    distance_m = np.linalg.norm(camera.position - [*rig.stage.middle, 1.0])
    cells = round(_TILE_M * camera.matrix[0, 0] / max(distance_m, 1.0) / 2)
    return int(np.clip(cells, max(max(camera.size) // 640, 2), 24))


class StageSurvey:
    def __init__(self, rig: Rig) -> None:
        self._rig, self._spots = rig, dict[int, Singles]()

    def show_floor(self, view: int, keyer: Keyer) -> None:
        """Tell a view's keyer which of its tiles are on the stage's floor."""
        on_floor = np.isfinite(self._floor(view, keyer)[:, 0])
        keyer.floor = on_floor.view(np.uint8).reshape(keyer.floor.shape)

    def maps(self, keyers: Sequence[Keyer | None], excused: Collection[int] = ()) -> TileMaps:
        """From keyers that have looked at this instant. The `excused` views have no say."""
        maps = self._maps(keyers, excused)
        regraded = maps.states.copy()
        for view, keyer in enumerate(keyers):
            if keyer and maps.grids[view, 0] and not keyer.survey.is_screen:
                bare = weigh_floor_light(keyer.survey, maps, view, self._floor(view, keyer))
                regraded[view, : keyer.survey.states.size] = keyer.survey.states.ravel()
                regraded[view, bare] = SAME
        return maps._replace(states=regraded)

    def _maps(self, keyers: Sequence[Keyer | None], excused: Collection[int]) -> TileMaps:
        most = max(keyer.survey.states.size for keyer in keyers if keyer)
        maps = TileMaps(
            self._rig.records,
            np.zeros((len(keyers), 3), np.int64),
            np.empty((len(keyers), most), np.uint8),
            np.empty((len(keyers), 3, most), np.float32),
        )
        for view, keyer in enumerate(keyers):
            if keyer and view not in excused:
                states = keyer.survey.states
                maps.grids[view] = *states.shape, 2 * keyer.tile
                maps.states[view, : states.size] = states.ravel()
                maps.changes[view, :, : states.size] = keyer.survey.compared[RATIO:]
                maps.changes[view, 0, : states.size] *= keyer.survey.light[GAIN]
        return maps

    def _floor(self, view: int, keyer: Keyer) -> Singles:
        if view not in self._spots:
            camera = self._rig.cameras[view]
            rows, columns = keyer.survey.states.shape
            spots = floor_spots(camera.record, rows, columns, 2 * keyer.tile)
            spots[~(self._rig.stage.outside_m(spots.astype(float)) < OVERHANG_M)] = np.nan
            self._spots[view] = spots
        return self._spots[view]
