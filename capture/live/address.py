"""A stream's address as people type it: with a password that may hold any character."""

import re
from dataclasses import dataclass
from urllib.parse import quote

from foundation.errors import InputError

_HOST = re.compile(r"(?P<host>\[[0-9A-Fa-f:.]+\]|[\w.-]+)(?::(?P<port>\d{1,5}))?(?=[/?]|\Z)")
_LONGEST = 2000


@dataclass(frozen=True)
class _Parts:
    scheme: str
    login: str
    host: str
    path: str


def check_url(url: str) -> None:
    _split(url)


def public_url(url: str) -> str:
    """Only the scheme and the host, since a password or a key can be in any other part."""
    parts = _split(url)
    return f"{parts.scheme}://{parts.host}"


def ffmpeg_url(url: str) -> str:
    """With the characters escaped at which FFmpeg would cut it."""
    parts = _split(url)
    login = quote(parts.login, safe=":%") + "@" * bool(parts.login)
    path = parts.path.replace("#", "%23") if parts.scheme.startswith("http") else parts.path
    return f"{parts.scheme}://{login}{parts.host}{path}"


def _split(url: str) -> _Parts:
    """The host follows `://` or an `@`. One that has a dot is likelier than one that has none."""
    scheme, _, rest = url.partition("://")
    starts = [0, *(at.end() for at in re.finditer("@", rest[:_LONGEST]))]
    hosts = [
        found
        for start in starts
        if (found := _HOST.match(rest, start)) and 0 < int(found["port"] or 1) < 65536
    ]
    known = scheme.lower() in ("rtsp", "rtsps", "http", "https")
    if not (known and hosts and url.isprintable() and len(url) <= _LONGEST):
        raise InputError(
            "A stream's address starts with rtsp:// or http://, as in http://phone.local:8080/video"
        )
    # An `@` among a path's `name=value` pairs belongs to the path.
    plain = [h for h in hosts if not (hosts[0].start() == 0 and "=" in rest[: h.start()])]
    host = next((each for each in plain if re.search(r"[.\[]", each["host"])), plain[-1])
    return _Parts(scheme.lower(), rest[: max(host.start() - 1, 0)], host[0], rest[host.end() :])
