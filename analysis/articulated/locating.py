"""First guesses of where an object is, how large, and which way it faces."""

from collections.abc import Sequence

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from analysis.articulated.model import RootedModel, angles_at, mesh_of
from analysis.articulated.views import Shot, area_of, packed_views
from analysis.body.skeleton import Y_UP_TO_Z_UP, unit
from calibration.camera import Camera
from foundation.arrays import Floats
from kernels.articulated.search import SCALE, Tree, draw_parts
from kernels.bits import unpacked

_TURNS = 8
# A silhouette whose long axis is further than this from upright may be of something tipped over.
_TIPPED = np.radians(20)


def on_ray(shot: Shot, pixel: Floats, depth_m: float) -> Floats:
    return shot.camera.position + depth_m * shot.camera.rays(pixel[None])[0]


def first_guesses(rooted: RootedModel, shots: Sequence[Shot]) -> list[tuple[Tree, Floats]]:
    """The rest pose, turned several ways, with the area and the middle of the first silhouette."""
    shot, rest = shots[0], rooted.rest()
    middle, spread = _moments(shot.mask)
    resting = mesh_of(rooted.tree, rest)
    if len(shots) > 1:
        place = _where_rays_meet([(s.camera, _moments(s.mask)[0]) for s in shots])
    elif shot.orthographic:
        place = on_ray(shot, middle, float(shot.camera.translation[2]))
    else:
        long_px = np.sqrt(np.linalg.eigvalsh(spread)[-1]) + 1
        place = on_ray(
            shot,
            middle,
            shot.camera.matrix[0, 0] * np.sqrt(np.linalg.eigvalsh(np.cov(resting.T))[-1]) / long_px,
        )
    small, guesses = packed_views(shots[:1], 3000), []
    for number, frame in enumerate(_frames(shot, spread, place)):
        tree = rooted.tree._replace(frame=frame)
        for turn in range(_TURNS):
            state = rest.copy()
            towards = frame.T @ (shot.camera.position - place)
            state[angles_at(0).start] = (
                np.arctan2(towards[0], towards[2]) + 2 * np.pi * turn / _TURNS
            )
            state[SCALE] = np.log(_rough_scale(shot, spread, place, resting))
            for _ in range(2):
                state[:SCALE] += place - mesh_of(tree, state).mean(axis=0)
                bits = np.zeros_like(small.inside)
                # At half its size, so that none of it falls outside the picture.
                draw_parts(tree, small, _halved(state, place), np.arange(len(tree.parents)), bits)
                drawn = unpacked(bits, int(small.cameras["width"][0]))
                state[SCALE] += (
                    np.log(area_of(small) / 4 / max(int(drawn.sum()), 1)).clip(-1, 1) / 2
                )
            guesses.append((tree, state))
            if turn % 2 == 0 and number == 0:
                guesses.append((tree, _standing_on_the_bottom(shot, tree, state)))
    return guesses


def _standing_on_the_bottom(shot: Shot, tree: Tree, state: Floats) -> Floats:
    """Limbs far from their rest move the middle, but what a thing stands on stays lowest."""
    drawn = np.nan_to_num(shot.camera.project(mesh_of(tree, state))[:, :2])
    root, above = shot.camera.project(state[:SCALE] + np.outer((0, 0.01), tree.frame[:, 1]))
    down, ends = unit((root - above)[:2]), []
    for pixels in (np.argwhere(shot.mask)[:, ::-1], drawn):
        depths = pixels @ down
        ends.append(pixels[depths >= depths.max() - 0.04 * np.ptp(depths)].mean(axis=0))
    return np.append(on_ray(shot, root[:2] + ends[0] - ends[1], root[2]), state[SCALE:])


def _halved(state: Floats, about: Floats) -> Floats:
    return np.concatenate(
        [(state[:SCALE] + about) / 2, [state[SCALE] - np.log(2)], state[SCALE + 1 :]]
    )


def _rough_scale(shot: Shot, spread: Floats, place: Floats, resting: Floats) -> float:
    px_per_m = shot.camera.matrix[0, 0] / max(
        (shot.camera.rotation @ place + shot.camera.translation)[2], 0.1
    )
    return float(
        (np.sqrt(np.linalg.eigvalsh(spread)[-1]) + 1)
        / px_per_m
        / np.sqrt(np.linalg.eigvalsh(np.cov(resting.T))[-1])
    )


def _frames(shot: Shot, spread: Floats, place: Floats) -> list[Floats]:
    """Upright, upside down, and along the silhouette's long axis both ways."""
    camera = shot.camera
    foot, head = camera.project(np.array([place, place + np.array([0, 0, 0.01])]))[:, :2]
    up, long = (
        unit(np.nan_to_num(head - foot) - np.array([0, 1e-9])),
        np.linalg.eigh(spread)[1][:, -1],
    )
    long = long * (1 if long @ up >= 0 else -1)
    lean = float(np.arctan2(up[0] * long[1] - up[1] * long[0], up @ long))
    rolls = [0, lean, lean + np.pi] if abs(lean) > _TIPPED else [0, np.pi]
    return [
        Rotation.from_rotvec(roll * camera.rotation[2]).as_matrix() @ Y_UP_TO_Z_UP for roll in rolls
    ]


def _moments(mask: np.ndarray) -> tuple[Floats, Floats]:
    sums = cv2.moments(mask.view(np.uint8), True)
    spread = np.array([[sums["mu20"], sums["mu11"]], [sums["mu11"], sums["mu02"]]])
    return np.array([sums["m10"], sums["m01"]]) / sums["m00"], spread / sums["m00"]


def _where_rays_meet(sights: list[tuple[Camera, Floats]]) -> Floats:
    rays = [unit(camera.rays(pixel[None])[0]) for camera, pixel in sights]
    acrosses = [np.eye(3) - np.outer(ray, ray) for ray in rays]
    pulled = sum(
        across @ camera.position for across, (camera, _) in zip(acrosses, sights, strict=True)
    )
    return np.linalg.lstsq(np.sum(acrosses, axis=0), pulled)[0].astype(float)
