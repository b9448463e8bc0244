"""An event's visits as a list whose thumbnails are read only when they are shown."""

from datetime import datetime
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QIcon, QPixmap

from app.booth.records import Visit
from app.booth.results import THUMBNAIL, THUMBNAIL_SIZE
from app.booth.words import GRADES, visit_title
from app.render.colours import RAISED
from app.text.language import tr

_Index = QModelIndex | QPersistentModelIndex


class VisitList(QAbstractListModel):
    def __init__(self) -> None:
        super().__init__()
        self.visits: list[Visit] = []
        self._thumbnail = lru_cache(maxsize=100)(_thumbnail)

    def show_visits(self, visits: list[Visit]) -> None:
        self.beginResetModel()
        self.visits = visits
        self._thumbnail.cache_clear()
        self.endResetModel()

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.visits)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        visit = self.visits[index.row()]
        if role == Qt.ItemDataRole.DisplayRole:
            when = datetime.fromtimestamp(visit.started_at).strftime("%Y-%m-%d %H:%M")
            return (
                f"{visit_title(visit)}\n{when} ·"
                f" {tr(GRADES[visit.grade] if visit.grade else 'Recovered')}"
            )
        return self._thumbnail(visit.results) if role == Qt.ItemDataRole.DecorationRole else None


def _thumbnail(results: Path) -> QIcon:
    if (picture := QPixmap(str(results / THUMBNAIL))).isNull():
        picture = QPixmap(*THUMBNAIL_SIZE)
        picture.fill(QColor(RAISED))
    return QIcon(picture)
