"""The page on a visitor's phone. It has no script, and loads nothing from elsewhere."""

from html import escape
from typing import NamedTuple

from app.booth.take_home.links import CARD, CLIP, POSTER


class Words(NamedTuple):
    """In English. Each language's are handed to the server, which has no translator."""

    heading: str = "Your avatar"
    save_clip: str = "Save the clip"
    save_card: str = "Save the card"
    hurry: str = "Save them now. This page works only at the booth, and not for long."
    making: str = "Your clip is being made. It will appear here by itself."
    gone: str = "This link has ended, or its visit was deleted."


_STYLE = (
    "body{margin:0;background:#0f1218;color:#e6eaf0;font:17px/1.5 system-ui,sans-serif}"
    "main{max-width:34em;margin:auto;padding:20px 16px;text-align:center;overflow-wrap:anywhere}"
    "h1{margin:0 0 14px;font-size:1.8em}p{color:#98a2b3;margin:10px 0}"
    "video{width:100%;aspect-ratio:4/3;border-radius:14px;background:#171b23}"
    "a{display:block;margin-top:12px;padding:14px;border-radius:12px;background:#222834;"
    "color:inherit;font-weight:700;text-decoration:none}"
    "a:first-of-type{background:#4aa8f5;color:#0f1218}"
)


def visit_page(language: str, words: Words, title: str, ready: bool) -> str:
    top = f"<p>{escape(title)}</p><h1>{escape(words.heading)}</h1>"
    if not ready:
        waiting = f"{top}<p>{escape(words.making)}</p>"
        return _page(language, words, waiting, '<meta http-equiv="refresh" content="3">')
    return _page(
        language,
        words,
        f'{top}<video src="{CLIP}" poster="{POSTER}" controls autoplay muted loop playsinline>'
        f'</video><a href="{CLIP}" download="avatar.mp4">{escape(words.save_clip)}</a>'
        f'<a href="{CARD}" download="avatar.pdf">{escape(words.save_card)}</a>'
        f"<p>{escape(words.hurry)}</p>",
    )


def gone_page(language: str, words: Words) -> str:
    return _page(language, words, f"<h1>Hullbooth</h1><p>{escape(words.gone)}</p>")


def _page(language: str, words: Words, body: str, head: str = "") -> str:
    return (
        f'<!doctype html><html lang="{language}"><meta charset="utf-8">{head}'
        '<link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{escape(words.heading)}</title><style>{_STYLE}</style><main>{body}</main></html>"
    )
