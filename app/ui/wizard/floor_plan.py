"""The floor from above, with the cameras, the person, and a stage that the mouse reshapes."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from app.render.colours import CARD, GOOD, LEFT, LINE, MUTED, TEXT, WARNING, WINDOW
from app.setup.stage_editing import StageHandles
from calibration.camera import Camera
from calibration.stage import StageArea
from calibration.stage_limits import stage_problem
from foundation.arrays import Floats

_MARGIN_PX = 30
_GRIP_PX = 11
# Less than this is a click, which must not turn the proposal into an adjusted stage.
_LEAST_DRAG_PX = 3
_NAME_PX = 84

# From how far the mouse has moved, in metres, to the stage that results.
Drag = Callable[[Floats], StageHandles]


class FloorPlan(QWidget):
    """X runs to the right and Y up. A drag that ends on an unusable stage is undone.

    `changed` comes at every step of a drag, and `adjusted` with the stage that it ends on.
    """

    changed, adjusted = Signal(), Signal(StageArea)

    def __init__(self) -> None:
        super().__init__()
        self.handles: StageHandles | None = None
        self.problem = ""
        self._cameras: Sequence[Camera] = ()
        self._proposal: StageArea | None = None
        self._kept: StageHandles | None = None
        self._person: Floats | None = None
        self._drag: Drag | None = None
        self._pressed_at = QPointF()
        self._bounds = np.array([[-1.0, -1.0], [1.0, 1.0]])
        self.setMouseTracking(True)
        self.setMinimumSize(200, 200)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def set_cameras(self, cameras: Sequence[Camera], proposal: StageArea) -> None:
        self._cameras, self._proposal = cameras, proposal

    def set_stage(self, stage: StageArea | None) -> None:
        """None is the proposal."""
        if shown := stage or self._proposal:
            self._keep(StageHandles.of(shown))

    def show_person(self, spot: Floats | None) -> None:
        self._person = spot
        self.update()

    @property
    def is_proposal(self) -> bool:
        return self.handles is None or self.handles.stage is self._proposal

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    def to_pixels(self, point: Floats) -> QPointF:
        x, y = (point[:2] - self._bounds.mean(axis=0)) * self._scale
        return QRectF(self.rect()).center() + QPointF(x, -y)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self._drag, self._pressed_at = self._grip(event.position())[0], event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            self.setCursor(self._grip(event.position())[1])
            return
        at = QPointF(*np.clip(event.position().toTuple(), 0, self.size().toTuple()))
        if self.handles is not self._kept or _distance(at, self._pressed_at) >= _LEAST_DRAG_PX:
            self._show(self._drag(self._to_floor(at) - self._to_floor(self._pressed_at)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() is not Qt.MouseButton.LeftButton:
            return
        self._drag = None
        if self.handles is None or self._kept is None or self.handles is self._kept:
            return
        if self.problem:
            self._show(self._kept)
        else:
            self._keep(self.handles.settled())
            self.adjusted.emit(self.handles.stage)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.handles is None or self._proposal is None:
            return
        with QPainter(self) as painter:
            self._draw_grid(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if not self.is_proposal:
                painter.setPen(QPen(_faded(MUTED, 0.7), 1, Qt.PenStyle.DashLine))
                painter.drawPolygon(self._polygon(self._proposal.outline))
            self._draw_stage(painter, self.handles)
            for camera in self._cameras:
                self._draw_camera(painter, camera)
            if self._person is not None:
                painter.setPen(QPen(QColor(CARD), 1.5))
                painter.setBrush(QColor(LEFT))
                painter.drawEllipse(self.to_pixels(self._person), 6, 6)

    def _keep(self, handles: StageHandles) -> None:
        """The view is fitted here alone, so that it holds still during a drag."""
        assert self._proposal is not None
        tripods = [camera.position[:2] for camera in self._cameras]
        points = np.vstack([*tripods, self._proposal.outline, handles.stage.outline])
        self._kept, self._bounds = handles, np.array([points.min(axis=0), points.max(axis=0)])
        self._show(handles)

    def _show(self, handles: StageHandles) -> None:
        self.handles = handles
        self.problem = "" if self.is_proposal else stage_problem(handles.stage, self._cameras)
        self.update()
        self.changed.emit()

    def _grip(self, at: QPointF) -> tuple[Drag | None, Qt.CursorShape]:
        """What a drag from here would do, and the cursor that says so."""
        if (handles := self.handles) is None:
            return None, Qt.CursorShape.ArrowCursor
        points = [*handles.corners, handles.stage.middle]
        distances = [_distance(self.to_pixels(point), at) for point in points]
        if distances[nearest := int(np.argmin(distances))] <= _GRIP_PX:
            if nearest == len(handles.corners):
                return handles.with_middle_moved, Qt.CursorShape.PointingHandCursor
            return partial(handles.with_corner_moved, nearest), Qt.CursorShape.PointingHandCursor
        if handles.stage.outside_m(self._to_floor(at)[None])[0] <= 0:
            return handles.moved, Qt.CursorShape.SizeAllCursor
        return None, Qt.CursorShape.ArrowCursor

    @property
    def _scale(self) -> float:
        """Pixels to the metre."""
        room = np.subtract(self.size().toTuple(), 2 * _MARGIN_PX)
        return float((room / np.ptp(self._bounds, axis=0).clip(1)).min())

    def _to_floor(self, at: QPointF) -> Floats:
        away = at - QRectF(self.rect()).center()
        return self._bounds.mean(axis=0) + np.array([away.x(), -away.y()]) / self._scale

    def _polygon(self, points: Floats) -> QPolygonF:
        return QPolygonF([self.to_pixels(point) for point in points])

    def _draw_grid(self, painter: QPainter) -> None:
        """A line at every metre, and brighter ones through the origin."""
        left, top = self._to_floor(QPointF(0, 0))
        right, bottom = self._to_floor(QPointF(self.width(), self.height()))
        for x in np.arange(np.ceil(left), right):
            painter.setPen(QColor(LINE) if x else _faded(MUTED, 0.4))
            painter.drawPolyline(self._polygon(np.array([[x, bottom], [x, top]])))
        for y in np.arange(np.ceil(bottom), top):
            painter.setPen(QColor(LINE) if y else _faded(MUTED, 0.4))
            painter.drawPolyline(self._polygon(np.array([[left, y], [right, y]])))
        painter.setPen(QColor(LINE))
        painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _draw_stage(self, painter: QPainter, handles: StageHandles) -> None:
        colour = WARNING if self.problem else GOOD
        painter.setPen(QPen(QColor(colour), 1.6))
        painter.setBrush(_faded(colour, 0.13))
        painter.drawPolygon(self._polygon(handles.stage.outline))
        middle = self.to_pixels(handles.stage.middle)
        for arm in (QPointF(10, 0), QPointF(0, 10)):
            painter.drawLine(middle - arm, middle + arm)
        painter.setBrush(QColor(WINDOW))
        for corner in handles.corners:
            painter.drawEllipse(self.to_pixels(corner), 5, 5)

    def _draw_camera(self, painter: QPainter, camera: Camera) -> None:
        """A body with a lens that opens the way it looks, and its name clear of the lens."""
        spot, (x, y, _) = self.to_pixels(camera.position), camera.rotation[2]
        painter.save()
        painter.translate(spot)
        painter.rotate(-np.degrees(np.arctan2(y, x)))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(MUTED))
        painter.drawRoundedRect(QRectF(-8, -4.5, 11, 9), 2, 2)
        painter.drawPolygon([QPointF(1, 0), QPointF(9, -5), QPointF(9, 5)])
        painter.restore()
        metrics = painter.fontMetrics()
        name = metrics.elidedText(camera.name, Qt.TextElideMode.ElideMiddle, _NAME_PX)
        place = QRectF(0, 0, metrics.horizontalAdvance(name) + 8, metrics.height())
        place.moveCenter(spot + QPointF(0, 18 if y > 0 else -18))
        place.moveLeft(min(max(place.left(), 0), self.width() - place.width()))
        painter.setPen(QColor(TEXT))
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, name)


def _distance(one: QPointF, other: QPointF) -> float:
    return float(np.hypot(one.x() - other.x(), one.y() - other.y()))


def _faded(colour: str, opacity: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(opacity)
    return faded
