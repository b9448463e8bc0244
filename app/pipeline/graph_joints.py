"""Joints and alerts by the graph method alone."""

from collections.abc import Sequence

import numpy as np

from analysis.graph_method.follower import Followed, Follower
from analysis.graph_method.frame_graph import FrameGraph
from analysis.hull import NoHull
from analysis.motion.joints import Joints
from analysis.tracking.alerts import PARTLY_SEEN, UNFIT, Alert
from analysis.tracking.evidence import ViewObservation
from analysis.tracking.prediction import Prediction
from app.pipeline.graph_prediction import prediction_from
from calibration.rig import Rig

TWO_VIEWS = Alert(
    "Two cameras leave ghost limbs that the graph method cannot tell from real ones. Use the"
    " tracked method, or add a camera."
)
# After this long with nobody, whoever comes is taken for a new person.
_FORGET_S = 1.0
_PREDICTED_S, _SURE_UNEXPLAINED = 0.3, 0.05
_MOST_UNEXPLAINED, _EDGE_PX, _OUT_OF_VIEW_CONFIDENCE = 0.25, 2, 0.2


class GraphJoints:
    def __init__(self) -> None:
        self._follower, self._seen_s = Follower(), 0.0
        self._unexplained = 0.0
        self.alerts: list[Alert] = []

    def predict(self, time_s: float) -> Prediction | None:
        """Where the person will be, if one is being followed and the figure fits them."""
        expected, recent = self._follower.expected, 0 <= time_s - self._seen_s <= _PREDICTED_S
        if expected is None or not recent or self._unexplained > _MOST_UNEXPLAINED:
            return None
        return prediction_from(*expected, self._unexplained > _SURE_UNEXPLAINED)

    def step(
        self,
        rig: Rig,
        observations: Sequence[ViewObservation | None],
        time_s: float,
        graph: FrameGraph,
    ) -> Joints | NoHull:
        if not 0 <= time_s - self._seen_s <= _FORGET_S:
            self._follower = Follower()
        views = [
            (camera, seen) for camera, seen in zip(rig.cameras, observations, strict=True) if seen
        ]
        cameras, self.alerts = [camera for camera, _ in views], []
        followed = self._follower.step(graph, cameras, [seen.picture for _, seen in views])
        if not isinstance(followed, Followed):
            return followed
        self._seen_s, (joints, self._unexplained) = time_s, followed
        cut_off = sum(_touches_an_edge(seen) for _, seen in views) > len(views) - 2
        for alert, applies in (
            (TWO_VIEWS, len(views) == 2),
            (UNFIT, followed.unexplained > _MOST_UNEXPLAINED),
            (PARTLY_SEEN, cut_off),
        ):
            if applies:
                self.alerts.append(alert)
        most = _OUT_OF_VIEW_CONFIDENCE if cut_off else 1.0
        return Joints(joints.positions, np.minimum(joints.confidence, most))


def _touches_an_edge(seen: ViewObservation) -> bool:
    mask = seen.silhouette
    far = np.subtract(mask.size, (mask.left, mask.top)) - mask.pixels.shape[::-1]
    return bool(mask.pixels.size) and min(mask.left, mask.top, *far) < _EDGE_PX
