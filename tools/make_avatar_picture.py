"""Draw the manual's picture of the avatar's builds.

python -m tools.make_avatar_picture
"""

from pathlib import Path

import numpy as np
from PIL import Image

from analysis.body.builds import shape_for
from analysis.body.model import body_model
from analysis.body.outfit import Outfit
from analysis.body.posing import placed, pose_from_degrees
from app.render.avatar.character import Avatar
from app.render.showroom import Showroom, viewpoint

_PINK, _GREEN = (230, 70, 90), (60, 160, 130)
_PEOPLE = (
    ((1.15, 21), Outfit(_PINK, _PINK, long_sleeves=False, long_trousers=False, long_hair=True)),
    ((1.93, 68), Outfit(hair=(200, 150, 70), skin=(240, 196, 165))),
    ((1.68, 115), Outfit(_GREEN, _GREEN, (50, 50, 58), hair=(30, 26, 26), skin=(125, 80, 56))),
)
_POSES = (
    pose_from_degrees(upper_arm=(0, -140, 0), forearm=(-20, 0, 0), thigh=(0, -12, 0)),
    pose_from_degrees(
        left_upper_arm=(30, -12, 0),
        right_upper_arm=(-35, 10, 0),
        forearm=(-60, 0, 0),
        left_thigh=(-55, 0, 0),
        left_shin=(75, 0, 0),
    ),
    pose_from_degrees(
        left_upper_arm=(-20, -80, 0),
        left_forearm=(0, -70, 0),
        right_upper_arm=(0, 18, 0),
        thigh=(0, -5, 0),
    ),
)


def main() -> None:
    surfaces = []
    for (size, outfit), pose, x in zip(_PEOPLE, _POSES, (-1.2, -0.1, 1.0), strict=True):
        body = body_model().body(shape_for(*size))
        surfaces.append(
            Avatar.of(body, outfit).posed(placed(body, pose, x, heading=-0.25 * x + 0.2))
        )
    eye = viewpoint((1200, 675), np.zeros(2), -np.pi / 2, 2.45)
    Image.fromarray(Showroom().draw(eye, np.zeros(2), surfaces)).save(Path("docs/avatars.png"))


if __name__ == "__main__":
    main()
