"""The booth's side of taking it home: the server's life, and a queue of clips to make."""

import errno
import multiprocessing
import socket
import threading
from collections.abc import Callable, Mapping
from functools import partial

from app.booth.pictures import style_of
from app.booth.records import Plan, Visit
from app.booth.store import Store
from app.booth.take_home.background import give_way, run_server
from app.booth.take_home.links import CLIP, Link, checked_address
from app.booth.take_home.page import Words
from app.render.style import Style
from foundation.errors import InputError

# Gives the files' contents by name, the clip last. It is run in another process.
MakeKeepsakes = Callable[[Visit, Plan, Style], dict[str, bytes]]


class TakeHome:
    """Any thread may use it. `on_failure` is called from any thread too."""

    def __init__(
        self,
        store: Store,
        address: tuple[str, int],
        languages: Mapping[str, Words],
        make: MakeKeepsakes,
        on_failure: Callable[[Exception], None],
    ) -> None:
        """Raises `InputError` if it cannot listen at the address. A port of 0 is any free one."""
        self._store, self._make, self._on_failure = store, make, on_failure
        self._turn, self._closed = threading.RLock(), False
        self._making, self._tried = False, set[int]()
        context = multiprocessing.get_context("spawn")
        with _listen(*address) as listener:
            host, port = listener.getsockname()[:2]
            self._origin = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
            theirs, self._news = context.Pipe(duplex=False)
            self._server = context.Process(
                target=run_server, args=(listener, theirs, dict(languages)), daemon=True
            )
            self._server.start()
            theirs.close()
            # On Windows the socket must stay open until the server has taken it over.
            self._listener = listener.dup()
        self._maker = context.Pool(1, give_way, (True,))
        self.refresh()

    def url(self, visit: Visit) -> str:
        return f"{self._origin}/{visit.terms.token}/"

    def refresh(self) -> None:
        """Call it when visits have changed. The newest one that lacks a clip gets it first."""
        with self._turn:
            if self._closed:
                return
            plans = {event.id: event.plan for event in self._store.events()}
            visits = self._store.linked()
            links = {
                v.terms.token: Link(v.keepsakes, v.terms.link_until, plans[v.event_id].title)
                for v in visits
            }
            try:
                self._news.send(links)
            except OSError as error:
                raise InputError(
                    "The QR codes' server has stopped. Switch it on again in the settings."
                ) from error
            wanting = (v for v in visits if v.id not in self._tried and _wants_clip(v))
            if not self._making and (visit := next(wanting, None)):
                self._making, plan = True, plans[visit.event_id]
                self._tried.add(visit.id)
                done = partial(self._finish, visit)
                work = (visit, plan, style_of(self._store.folder, plan))
                self._maker.apply_async(self._make, work, callback=done, error_callback=done)

    def close(self) -> None:
        with self._turn:
            self._closed = True
        self._maker.terminate()
        self._maker.join()
        self._server.terminate()
        self._server.join()
        self._news.close()
        self._listener.close()

    def _finish(self, visit: Visit, made: dict[str, bytes] | BaseException) -> None:
        with self._turn:
            self._making = False
            try:
                if isinstance(made, dict):
                    self._store.add_keepsakes(visit, made)
                elif visit.folder.exists() and isinstance(made, Exception):
                    self._on_failure(made)
                self.refresh()
            except Exception as error:  # Raising here would end the queue for good.
                self._on_failure(error)


def _wants_clip(visit: Visit) -> bool:
    return (visit.results / "thumbnail.png").exists() and not (visit.keepsakes / CLIP).exists()


def _listen(host: str, port: int) -> socket.socket:
    host = checked_address(host)
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRNOTAVAIL:
            raise InputError(
                f"This computer does not have the address {host} now, so visitors get no QR code."
                " Switch the hotspot on, or choose another address."
            ) from error
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Another program is using port {port}, so visitors get no QR code. Choose another"
                " port."
            ) from error
        raise InputError(
            f"Hullbooth may not listen on port {port} of {host} ({error.strerror}), so visitors get"
            " no QR code. Choose another port."
        ) from error
