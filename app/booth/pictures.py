"""An event's own backdrop and logo. The store has copies, so the originals may go."""

import hashlib
import io
import warnings
from pathlib import Path

from PIL import Image, ImageOps

from app.booth.records import Plan
from app.render.style import Style
from calibration.camera import MAX_SIDE_PX
from foundation.errors import InputError
from foundation.files import read_bytes, replacing

_LARGEST = (2560, 1440)


def add_picture(store_folder: Path, path: Path) -> str:
    """Gives the copy's name, for a `Plan`."""
    too_large = f"{path} is too large: each side may be up to {MAX_SIDE_PX} px. Scale it to fit."
    data, packed = io.BytesIO(read_bytes(path, limit_mb=64)), io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(data) as opened:
            if max(opened.size) > MAX_SIDE_PX:
                raise InputError(too_large)
            picture = ImageOps.exif_transpose(opened)
            if picture.mode.startswith("I"):  # Pillow would clip 16 bits to white.
                picture = picture.point(lambda value: value / 257)
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError as error:
        raise InputError(too_large) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"{path} is not a readable picture. Give a PNG or JPEG file.") from error
    picture.thumbnail(_LARGEST)
    picture.save(packed, "PNG", compress_level=1)
    name = f"{hashlib.sha256(packed.getvalue()).hexdigest()[:16]}.png"
    with replacing(picture_path(store_folder, name)) as draft:
        draft.write_bytes(packed.getvalue())
    return name


def picture_path(store_folder: Path, name: str) -> Path:
    return store_folder / "pictures" / Path(name).name


def style_of(store_folder: Path, plan: Plan) -> Style:
    """For files. The booth's screens add the mirror."""
    backdrop, logo = (
        picture_path(store_folder, name) if name else None for name in (plan.backdrop, plan.logo)
    )
    return Style(plan.look, plan.scenery, backdrop, logo)
