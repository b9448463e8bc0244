"""What the two helper processes do first. It imports little, so that they give way at once."""

import os
import signal
import socket
import sys
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection

from app.booth.take_home.page import Words

_WINDOWS_IDLE_CLASS, _WINDOWS_LOWER_CLASS = 0x40, 0x4000


def give_way(wholly: bool) -> None:
    """Let the booth have the processor first, or `wholly` run only when it wants none."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "win32":
        import ctypes

        level = _WINDOWS_IDLE_CLASS if wholly else _WINDOWS_LOWER_CLASS
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), level)
    else:
        os.nice(19 if wholly else 12)
        if wholly and sys.platform == "linux":
            with suppress(OSError):
                os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))


def run_server(listener: socket.socket, news: Connection, languages: Mapping[str, Words]) -> None:
    give_way(wholly=False)
    from app.booth.take_home.server import serve  # The booth itself never loads aiohttp.

    serve(listener, news, languages)
