"""The web server. It has a process of its own, so no client can hold up the booth's threads."""

import asyncio
import logging
import socket
import time
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from multiprocessing.connection import Connection

from aiohttp import web

from app.booth.take_home.links import CLIP, KEEPSAKES, Link
from app.booth.take_home.page import Words, gone_page, visit_page

_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; media-src 'self'; img-src 'self' data:"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Server": "hullbooth",
}
_IDLE_S = 15.0


class _Site:
    """The first of the `languages` is for a phone that asks for none of them."""

    def __init__(self, languages: Mapping[str, Words]) -> None:
        self.links: Mapping[str, Link] = {}
        self._languages = languages

    async def page(self, request: web.Request) -> web.Response:
        link, language = self._link(request), self._language(request)
        ready = (link.folder / CLIP).exists()
        text = visit_page(language, self._languages[language], link.title, ready)
        return web.Response(text=text, content_type="text/html")

    async def file(self, request: web.Request) -> web.FileResponse:
        link, name = self._link(request), request.match_info["name"]
        if name not in KEEPSAKES:
            raise web.HTTPNotFound
        return web.FileResponse(link.folder / name, headers={"Content-Type": KEEPSAKES[name]})

    @web.middleware
    async def answer(self, request: web.Request, handler: _Handler) -> web.StreamResponse:
        """Whatever is not found gets one answer, so that none tells more than another."""
        try:
            response = await handler(request)
        except web.HTTPNotFound:
            language = self._language(request)
            text = gone_page(language, self._languages[language])
            response = web.Response(status=404, text=text, content_type="text/html")
        response.headers.update(_HEADERS)
        return response

    def _link(self, request: web.Request) -> Link:
        link = self.links.get(request.match_info["token"])
        # A visit that has been deleted ends at once, before the booth's news of it arrives.
        if link is None or link.until < time.time() or not link.folder.parent.is_dir():
            raise web.HTTPNotFound
        return link

    def _language(self, request: web.Request) -> str:
        wanted = (
            part.strip()[:2].lower()
            for part in request.headers.get("Accept-Language", "").split(",")
        )
        return next(
            (code for code in wanted if code in self._languages), next(iter(self._languages))
        )


def serve(listener: socket.socket, news: Connection, languages: Mapping[str, Words]) -> None:
    """`news` brings the working links, by token. The server ends when that is closed."""
    logging.disable()  # A log of requests would hold the tokens.
    asyncio.run(_serve(listener, news, _Site(languages)))


async def _serve(listener: socket.socket, news: Connection, site: _Site) -> None:
    application = web.Application(middlewares=[site.answer])
    application.add_routes([web.get("/{token}/", site.page), web.get("/{token}/{name}", site.file)])
    runner = web.AppRunner(
        application, access_log=None, keepalive_timeout=_IDLE_S, shutdown_timeout=0.1
    )
    await runner.setup()
    with suppress(EOFError, OSError):
        site.links = await asyncio.to_thread(news.recv)
        await web.SockSite(runner, listener).start()
        while True:
            site.links = await asyncio.to_thread(news.recv)
    await runner.cleanup()
