"""The picture on the booth's screens: the live avatars, or the capture that is under review."""

import time
from collections.abc import Sequence

import numpy as np

from analysis.body.outfit import Outfit
from analysis.hull import Hull, carve
from analysis.tracking.group import MOST_PEOPLE
from analysis.tracking.sphere_body import SHAPE, pose_of
from app.booth.results import Results
from app.playback.opening import Opened
from app.render.live_show import LiveShow, Visitor
from app.render.looks import VOXEL_M
from app.render.presence import Presence, PresenceWatcher
from app.render.replay import Replay
from app.render.style import Look, Style
from app.render.tailor import Tailor
from app.render.walk_scene import CastMember
from app.ui.playing.scene import Scene
from calibration.camera import Size
from foundation.arrays import Bytes


class BoothShow:
    """`cast` is who walks with a visitor in their scene, by their visits' ids."""

    def __init__(self, opened: Opened, style: Style, guides: bool) -> None:
        """Unless it `guides`, visitors may go anywhere, as on a walking lane."""
        self.style, self.presence, self._guides = style, Presence.NOBODY, guides
        self.cast: dict[int, CastMember] = {}
        self._rig, self._tailors = opened.rig, [Tailor(number) for number in range(MOST_PEOPLE)]
        self._watcher = PresenceWatcher(opened.rig) if opened.rig else None
        self._live = LiveShow(style, opened.rig.stage.middle if opened.rig else np.zeros(2), guides)
        self._replay: tuple[tuple[object, ...], Replay | None] = ((), None)
        self._reviewed = (-1, 0.0)

    def live(
        self, scene: Scene, size: Size, outfits: Sequence[Outfit | None], turn: float
    ) -> Bytes:
        now, result, self._replay = (
            time.perf_counter(),
            scene.processed.frame_result,
            ((), None),
        )
        self.presence = self._watcher.add(result, now) if self._watcher else Presence.NOBODY
        if not (result and result.fits and self._rig) or scene.processed.shape_is_given:
            return self._live.draw(size, now, scene.rough, turn)
        visitors, drifting = {}, self._watcher.drifting if self._watcher and self._guides else ()
        for number, person in enumerate(result.people):
            if person.fit is None:
                continue
            state, hull = person.fit.outcome.state, None
            if self.style.look is Look.VOXELS:
                hull = carve(self._rig, [view.silhouette for view in person.frames.views], VOXEL_M)
            outfit = outfits[number] if number < len(outfits) else None
            visitors[number] = Visitor(
                self._tailors[number].avatar(state[SHAPE], outfit),
                pose_of(state),
                hull if isinstance(hull, Hull) else None,
                number in drifting,
            )
        return self._live.draw(size, now, visitors, turn)

    def review(self, results: Results, size: Size) -> Bytes | None:
        """None if nobody was seen."""
        if self._reviewed[0] != results.visit.id:
            self._reviewed = results.visit.id, time.perf_counter()
        if self._replay[0] != (wanted := (results, size, tuple(self.cast))):
            self._replay = wanted, results.replay(size, self.style, list(self.cast.values()))
        replay = self._replay[1]
        return replay.draw(time.perf_counter() - self._reviewed[1]) if replay else None
