"""Learning the flat colours of a tracked person's clothes, hair and skin from the cameras."""

from collections import deque
from functools import cache

import cv2
import numpy as np

from analysis.body.outfit import Colour, Outfit
from analysis.body.skeleton import BONE, BONES, place_bones, unit
from analysis.tracking.sphere_body import SHAPE, offsets_of, pose_of, sphere_body
from calibration.camera import Camera
from capture.picture import Picture, Silhouette
from foundation.arrays import Bools, Floats, Longs
from kernels.tracking.fitting import Outcome

# Where each region is sampled: a bone, and shares of the way to the next joint.
_ALONG_BONES: dict[str, dict[str, tuple[float, ...]]] = {
    "top": {"waist": (0.8,), "spine": (0.2, 0.5, 0.8), "chest": (0.1, 0.3)},
    "sleeves": {"upper_arm": (0.1, 0.2, 0.3)},
    "forearms": {"forearm": (0.2, 0.35, 0.5)},
    "hands": {"forearm": (1.15, 1.25)},
    "trousers": {"thigh": (0.2, 0.35, 0.5)},
    "shins": {"shin": (0.25, 0.4, 0.55)},
    "shoes": {"foot": (0.6, 0.8, 1.0)},
}
# And on the head, in metres from its joint: to the left, backwards and up.
_ON_HEAD = {
    "face": [(0.035, -0.085, -0.005), (-0.035, -0.085, -0.005), (0, -0.09, 0.015)],
    "hair": [(0, 0.06, 0.09), (0.05, 0.03, 0.1), (-0.05, 0.03, 0.1), (0, 0.075, 0.05)],
    "nape": [(0.02, 0.075, -0.07), (-0.02, 0.075, -0.07), (0, 0.085, -0.1)],
}
_HEAD_MIDDLE = np.array([0, -0.02, 0.03])
_KEPT_SAMPLES, _FEWEST_SAMPLES = 240, 8
# Colours are compared in CIELAB, with lightness counting for less since shadows change it.
_LAB_WEIGHTS, _SAME = np.array([0.4, 1, 1]), 9.0
# Skin keeps its lightness, but a lamp must not turn it green or blue.
_SKIN_RANGE = np.array([(20, 8, 11), (85, 22, 26)])
_LIT_PERCENTILE, _BRIGHTENING = 70, 0.86


class OutfitLearner:
    """It keeps a few hundred single pixels' colours for each region, and never a picture."""

    def __init__(self) -> None:
        regions = (*_ALONG_BONES, *_ON_HEAD)
        self._samples = {name: deque[Floats](maxlen=_KEPT_SAMPLES) for name in regions}

    def add(self, fitted: Outcome, camera: Camera, picture: Picture, mask: Silhouette) -> None:
        regions, points, visible = _probes(fitted, camera)
        pixels = np.nan_to_num(camera.project(points)[:, :2], nan=-1).round().astype(int)
        x, y = (pixels - (mask.left, mask.top)).T
        visible &= (x >= 0) & (y >= 0) & (x < mask.pixels.shape[1]) & (y < mask.pixels.shape[0])
        visible[visible] = mask.pixels[y[visible], x[visible]] > 0
        x, y = pixels[visible].T
        if len(x):
            cells = [picture.luma[y, x], picture.u[y // 2, x // 2], picture.v[y // 2, x // 2]]
            for region, colour in zip(regions[visible], _lab(np.transpose(cells)), strict=True):
                self._samples[region].append(colour)

    def outfit(self) -> Outfit | None:
        """None until the top has been seen. What is still unseen keeps its default."""
        seen = {
            name: _commonest(np.array(own))
            for name, own in self._samples.items()
            if len(own) >= _FEWEST_SAMPLES
        }
        if "top" not in seen:
            return None
        bare = [seen[name] for name in ("face", "hands") if name in seen]
        # Under coloured light neither may have the hue of skin. The hands are then the safer.
        if skins := [lab for lab in bare if _is_skin(lab)] or bare[-1:]:
            seen["skin"] = np.mean(skins, axis=0)

        def is_like(region: str, one: str, other: str) -> bool:
            """Whether a region's colour is near the first's, and nearer than the other's."""
            if not {region, one, other} <= seen.keys():
                return False
            return _gap(seen[region], seen[one]) < min(_gap(seen[region], seen[other]), 2 * _SAME)

        bare_arms = is_like("forearms", "skin", "sleeves") or is_like("sleeves", "skin", "top")
        bare_legs = is_like("shins", "skin", "trousers")
        long_hair = is_like("nape", "hair", "top") and not is_like("nape", "skin", "hair")
        # Sleeves that differ only by their shading, or that are bare, take the top's colour.
        if "sleeves" not in seen or is_like("sleeves", "skin", "top"):
            seen["sleeves"] = seen["top"]
        if _gap(seen["sleeves"], seen["top"]) < 1.3 * _SAME:
            seen["sleeves"] = seen["top"]
        if bare_arms and "forearms" in seen:
            seen["skin"] = (seen["skin"] + seen["forearms"]) / 2
        # The avatar is always dressed, so no garment may pass for skin.
        for garment in ("top", "sleeves", "trousers"):
            if garment in seen and skins and _passes_for(seen[garment], seen["skin"]):
                del seen[garment]
        if skins:
            seen["skin"] = seen["skin"].clip(*_SKIN_RANGE)
        colours = {name: _rgb(lab) for name, lab in seen.items() if name in Outfit._fields}
        plain = Outfit(long_sleeves=not bare_arms, long_trousers=not bare_legs, long_hair=long_hair)
        return Outfit._make((plain._asdict() | colours).values())


def _probes(fitted: Outcome, camera: Camera) -> tuple[np.ndarray, Floats, Bools]:
    """Each probe's region and place, and whether the camera has a clear view of it."""
    regions, bones, shares, hiders = _probe_table()
    joints, turns = place_bones(offsets_of(fitted.state[SHAPE]), pose_of(fitted.state))
    inner = joints[bones] + shares[:, None] * (joints[bones + 1] - joints[bones])
    on_head = np.vstack(list(_ON_HEAD.values()))
    points = np.vstack([inner, joints[BONE["head"]] + on_head @ turns[BONE["head"]].T])
    rays = unit(points - camera.position)
    centres = fitted.spheres[:, :3] - camera.position
    depths = rays @ centres.T
    in_line = (centres**2).sum(axis=1) - depths**2 < (fitted.spheres[:, 3] + 0.01) ** 2
    nearer = depths < np.linalg.norm(points - camera.position, axis=1, keepdims=True)
    visible = ~(in_line & nearer & hiders).any(axis=1)
    normals = unit(on_head - _HEAD_MIDDLE) @ turns[BONE["head"]].T
    visible[len(inner) :] &= (normals * rays[len(inner) :]).sum(axis=1) < -0.45
    return regions, points, visible


@cache
def _probe_table() -> tuple[np.ndarray, Longs, Floats, Bools]:
    """Regions, bones and shares, and which spheres can hide each probe: those of other parts."""
    rows = [
        (region, number, share)
        for region, bones in _ALONG_BONES.items()
        for bone, shares in bones.items()
        for number, name in enumerate(BONES)
        if name in (bone, f"left_{bone}", f"right_{bone}")
        for share in shares
    ]
    regions, bones, shares = zip(*rows, strict=True)
    on_head = [region for region, points in _ON_HEAD.items() for _ in points]
    starts = ("pelvis", "neck", "left_upper_arm", "left_thigh", "right_upper_arm", "right_thigh")
    parts = np.searchsorted([BONE[name] for name in starts], np.arange(len(BONES)), "right")
    parts[[BONE["left_collar"], BONE["right_collar"]]] = parts[0]
    own = parts[[*bones, *[BONE["head"]] * len(on_head)]]
    hiders = own[:, None] != parts[sphere_body().bones]
    return np.array([*regions, *on_head]), np.array(bones), np.array(shares), hiders


def _lab(yuv: np.ndarray) -> Floats:
    """From BT.601's limited range."""
    mixing = np.array([[1.164, 1.164, 1.164], [0, -0.392, 2.017], [1.596, -0.813, 0]])
    rgb = ((yuv - np.array([16, 128, 128])) @ mixing / 255).clip(0, 1)
    return cv2.cvtColor(rgb[None].astype(np.float32), cv2.COLOR_RGB2Lab)[0].astype(float)


def _rgb(lab: Floats) -> Colour:
    """A little brighter, as a screen shows it beside the lit room."""
    rgb = cv2.cvtColor(lab[None, None].astype(np.float32), cv2.COLOR_Lab2RGB).ravel().clip(0, 1)
    brightest = max(float(rgb.max()), 1e-3)
    lift = 24 * (1 - brightest) ** 4  # Pure black would show no shape.
    red, green, blue = (
        (lift + 246 * rgb * brightest ** (_BRIGHTENING - 1)).round().astype(int).tolist()
    )
    return red, green, blue


def _commonest(samples: Floats) -> Floats:
    """The lit side of the largest group of like colours."""
    scaled = samples * _LAB_WEIGHTS
    near = np.linalg.norm(scaled[::4, None] - scaled, axis=2) < _SAME
    group = samples[near[near.sum(axis=1).argmax()]]
    return np.array([np.percentile(group[:, 0], _LIT_PERCENTILE), *np.median(group[:, 1:], axis=0)])


def _gap(one: Floats, other: Floats) -> float:
    return float(np.linalg.norm((one - other) * _LAB_WEIGHTS))


def _is_skin(lab: Floats) -> bool:
    """Skin of every tone is a warm hue. A mask, a glove or a slipped probe seldom is."""
    return bool(lab[1] > 2 and -2 < lab[2] < 4 * lab[1] + 6 and np.hypot(*lab[1:]) < 45)


def _passes_for(garment: Floats, skin: Floats) -> bool:
    return _is_skin(garment) and _gap(garment, skin) < 1.3 * _SAME
