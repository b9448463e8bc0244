"""Where the cameras stand, from instants at which two or more saw the board."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import combinations

import networkx as nx
import numpy as np

from calibration.board import Board
from calibration.camera import Camera, Lens, transformed
from calibration.detection import Corners, Shot
from calibration.solving.bundle import Bundle, Sightings, adjust, corner_errors_px
from calibration.solving.lenses import distinct_views, poses_seen
from foundation.arrays import Floats
from foundation.errors import InputError

FEWEST_SHARED = 3
_MOST_TRIED = 30


def shared_counts(shots: Sequence[Shot]) -> Counter[frozenset[str]]:
    """How many shots each pair of cameras shares."""
    return Counter(frozenset(pair) for shot in shots for pair in combinations(shot, 2))


def camera_groups(
    names: Sequence[str], shots: Sequence[Shot], fewest: int, placed: Sequence[str] = ()
) -> list[list[str]]:
    """The groups of cameras that pairs with `fewest` shared shots chain together, largest first."""
    graph = nx.Graph(tuple(pair) for pair, count in shared_counts(shots).items() if count >= fewest)
    graph.add_nodes_from(names)
    nx.add_path(graph, placed)
    groups = [[name for name in names if name in group] for group in nx.connected_components(graph)]
    return sorted(groups, key=len, reverse=True)


def solve_positions(
    board: Board,
    lenses: Sequence[Lens],
    shots: Sequence[Shot],
    lens_views: Mapping[str, Sequence[Corners]],
    placed: Sequence[Camera] = (),
) -> list[Camera]:
    """Chain the cameras through their neighbours, then adjust everything together.

    Lenses that have `lens_views` are refined too. Cameras in `placed` stay as they are and give
    the world; without any, the world is the first camera's.
    """
    names, held = [lens.name for lens in lenses], [camera.name for camera in placed]
    shots = [shot for shot in shots if len(shot) > 1]
    main, *others = camera_groups(names, shots, FEWEST_SHARED, held)
    if others:
        apart = ", ".join(name for group in others for name in group)
        raise InputError(
            f"Camera {apart} saw the board at the same moment as {', '.join(main)} fewer than "
            f"{FEWEST_SHARED} times. Hold the board still between them, where both see its face."
        )
    cameras = _chain(board, lenses, shots, placed or [lenses[0].posed(np.eye(4))])
    shots = [
        *shots,
        *(
            {name: view}
            for name, views in lens_views.items()
            if name not in held
            for view in distinct_views(views, cameras[name].size)
        ),
    ]
    located = [found for shot in shots if (found := locate_board(board, cameras, shot))]
    # A camera that is held, and saw none of these shots, has nothing to add.
    names = [name for name in names if any(name in shot for _, shot in located)]
    bundle = Bundle([cameras[name] for name in names], np.array([pose for pose, _ in located]))
    sightings = [
        Sightings.of(
            board, [(n, shot[name]) for n, (_, shot) in enumerate(located) if name in shot]
        )
        for name in names
    ]
    free_poses = [name not in (held or names[:1]) for name in names]
    bundle = adjust(bundle, sightings, free_poses, [False] * len(names))
    shared = np.array([len(shot) > 1 for _, shot in located])
    in_shared = shared[np.concatenate([seen.boards for seen in sightings])]
    if not in_shared.all():
        # Cameras that are out of step see a moving board in different places. That error would
        # bend the lenses, so shared views count for less by as much as they fit worse.
        errors = corner_errors_px(bundle, sightings)
        trust = min(np.median(errors[~in_shared]) / np.median(errors[in_shared]), 1.0) ** 2
        for seen in sightings:
            seen.weights[shared[seen.boards]] = trust
    free_lenses = [name in lens_views and name not in held for name in names]
    cameras |= {c.name: c for c in adjust(bundle, sightings, free_poses, free_lenses).cameras}
    return [cameras[lens.name] for lens in lenses]


def locate_board(
    board: Board, cameras: Mapping[str, Camera], shot: Shot
) -> tuple[Floats, Shot] | None:
    """The board's pose in the world that suits all views best, and the shot numbered to match."""
    located = []
    for name, corners in shot.items():
        for pose in poses_seen(cameras[name].lens, board.corners[corners.ids], corners.pixels):
            world = np.linalg.inv(cameras[name].pose) @ pose
            fits = {n: _best_numbering(board, cameras[n], world, c) for n, c in shot.items()}
            located.append(
                (
                    sum(fit[0] for fit in fits.values()),
                    world,
                    {n: fit[1] for n, fit in fits.items()},
                )
            )
    return min(located, key=lambda each: each[0])[1:] if located else None


def _numberings(board: Board, corners: Corners) -> list[Corners]:
    backwards = Corners(len(board.corners) - 1 - corners.ids, corners.pixels)
    return [corners, backwards] if board.is_symmetric else [corners]


def _best_numbering(
    board: Board, camera: Camera, pose: Floats, corners: Corners
) -> tuple[float, Corners]:
    """A view's mean error in pixels with the board at a pose, and the numbering that gives it."""
    options = _numberings(board, corners)
    errors = [
        np.linalg.norm(
            camera.project(transformed(pose, board.corners[each.ids]))[:, :2] - each.pixels, axis=1
        ).mean()
        for each in options
    ]
    best = np.nan_to_num(errors, nan=1e4).argmin()
    return float(np.nan_to_num(errors[best], nan=1e4)), options[best]


def _chain(
    board: Board, lenses: Sequence[Lens], shots: Sequence[Shot], placed: Sequence[Camera]
) -> dict[str, Camera]:
    """Add cameras one by one, each through the placed neighbour that it shares most with."""
    cameras, counts = {camera.name: camera for camera in placed}, shared_counts(shots)
    while waiting := [lens for lens in lenses if lens.name not in cameras]:
        pairs = [(lens, known) for lens in waiting for known in cameras.values()]
        lens, known = max(pairs, key=lambda pair: counts[frozenset((pair[0].name, pair[1].name))])
        shared = [shot for shot in shots if lens.name in shot and known.name in shot]
        cameras[lens.name] = _beside(board, lens, known, shared[:: len(shared) // _MOST_TRIED + 1])
    return cameras


def _beside(board: Board, lens: Lens, known: Camera, shots: Sequence[Shot]) -> Camera:
    """Each shot proposes a pose for the new camera; the one that suits the others best wins."""
    worlds, proposals = [], []
    for shot in shots:
        theirs = shot[known.name]
        for pose in poses_seen(known.lens, board.corners[theirs.ids], theirs.pixels)[:1]:
            worlds.append((np.linalg.inv(known.pose) @ pose, shot[lens.name]))
            for ours in _numberings(board, shot[lens.name]):
                seen = poses_seen(lens, board.corners[ours.ids], ours.pixels)[:1]
                proposals += [lens.posed(own @ np.linalg.inv(worlds[-1][0])) for own in seen]
    return min(
        proposals,
        key=lambda camera: np.median([_best_numbering(board, camera, *each)[0] for each in worlds]),
    )
