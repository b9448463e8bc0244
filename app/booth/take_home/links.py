"""A visit's private address, and what is behind it."""

import ipaddress
import secrets
from pathlib import Path
from typing import NamedTuple

import numpy as np
import segno

from foundation.arrays import Bytes
from foundation.errors import InputError

POSTER, CARD, CLIP = "poster.jpg", "card.pdf", "clip.mp4"
KEEPSAKES = {POSTER: "image/jpeg", CARD: "application/pdf", CLIP: "video/mp4"}


class Link(NamedTuple):
    """All that the server knows of a visit. `title` is the event's."""

    folder: Path
    until: float
    title: str


def new_token() -> str:
    """128 random bits."""
    return secrets.token_urlsafe(16)


def checked_address(text: str) -> str:
    """One address of this computer, in figures. No name is ever looked up."""
    try:
        address = ipaddress.ip_address(text.strip())
    except ValueError:
        raise InputError(
            f"“{text}” is not a network address. Choose one of this computer's, such as"
            " 192.168.137.1."
        ) from None
    if (getattr(address, "ipv4_mapped", None) or address).is_unspecified or address.is_multicast:
        raise InputError(
            f"{address} stands for more than one network. Choose the hotspot's address."
        )
    return str(address)


def qr_code(url: str) -> Bytes:
    """One pixel for each module, 0 or 255, with the quiet zone round it."""
    modules = segno.make_qr(url, error="m").matrix_iter(border=4)
    return np.where(np.array(list(modules)), 0, 255).astype(np.uint8)
