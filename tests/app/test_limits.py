"""Huge input is refused from what it declares, before it is unpacked."""

import struct
import zlib

import pytest

from analysis.body.mesh_file import MOST_TRIANGLES, read_mesh
from capture.images import read_mask
from foundation.errors import InputError


def png_header(side):
    fields = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0)
    chunks = (fields, b"IDAT")
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


@pytest.mark.parametrize(("side", "said"), [(9000, "is 9000×9000"), (50_000, "far too large")])
def test_a_huge_image_is_refused_by_its_header(tmp_path, side, said):
    (tmp_path / "mask.png").write_bytes(png_header(side))
    with pytest.raises(InputError, match=f"{said}.* 8192 px"):
        read_mask(tmp_path / "mask.png")


@pytest.mark.parametrize(
    ("name", "start", "face"),
    [
        ("scan.obj", b"v 0 0 0", b"\nf x"),
        ("scan.ply", b"ply\nformat ascii 1.0\nelement face 4000001\nend_header\n", b""),
    ],
    ids=["obj", "ply"],
)
def test_too_many_triangles_are_refused_unparsed(tmp_path, name, start, face):
    (tmp_path / name).write_bytes(start + face * (MOST_TRIANGLES + 1))
    with pytest.raises(InputError, match="has 4000001 triangles"):
        read_mesh(tmp_path / name)
