"""Slow work off the window's thread, with its answer brought back to it."""

from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from foundation.errors import explain

Answer = TypeVar("Answer")


class TaskRunner(QObject):
    """One at a time, in order. `failed` has the message of a chore that raised."""

    failed = Signal(str)
    _call = Signal(object)

    def __init__(self, parent: QObject, name: str = "chore") -> None:
        super().__init__(parent)
        self._pool = ThreadPoolExecutor(1, thread_name_prefix=f"hullbooth-{name}")
        self._newest: dict[str, object] = {}
        self._closed = False
        self._call.connect(self._run, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        work: Callable[[], Answer],
        then: Callable[[Answer], Any] = lambda answer: None,
        otherwise: Callable[[str], Any] | None = None,
        topic: str = "",
    ) -> None:
        """A later chore on the same `topic` makes this one needless."""
        ticket = self._newest[topic] = object()

        def wanted() -> bool:
            return not topic or self._newest[topic] is ticket

        def do() -> None:
            try:
                if wanted():
                    reply = partial(then, work())
                    self.post(lambda: wanted() and not self._closed and reply())
            except CancelledError:
                pass
            except Exception as error:  # A chore that died silently would leave its page waiting.
                complaint = partial(otherwise or self.failed.emit, explain(error))
                self.post(lambda: wanted() and not self._closed and complaint())

        if not self._closed:
            self._pool.submit(do)

    def post(self, function: Callable[[], Any]) -> None:
        """Have the window's thread call this. Any thread may ask."""
        self._call.emit(function)

    def check_open(self) -> None:
        """For a long chore to call now and then, so that it ends when the window closes."""
        if self._closed:
            raise CancelledError

    def close(self) -> None:
        """Finish what has been started. Its answers are dropped."""
        self._closed = True
        self._pool.shutdown()

    def _run(self, function: Callable[[], Any]) -> None:
        function()
