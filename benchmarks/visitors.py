"""Groups, children, seated visitors, skirts and bags in the virtual venue.

python -m benchmarks.visitors FOLDER [--match TEXT] [--meetings 20] [--live] [--assist off]

FOLDER keeps the takes, so a second run films nothing. Each true person is compared, for the whole
take, with the one result that fits them best. A swap is a frame in which that result's hips are
nearer to someone else's.
"""

from pathlib import Path

import numpy as np
import typer

from analysis.body.skeleton import JOINT
from analysis.motion.trajectory import Motion
from analysis.tracking.confidence import LEAST_SURE
from app.export.people import person_folders
from app.jobs.process import process_take
from app.pipeline.key_settings import Assist, KeySettings
from app.pipeline.pipeline import PoseSettings
from app.studio.filming import film
from app.studio.venue import Venue
from app.studio.visitors import Visitors
from app.threads import stop_library_pools
from benchmarks.score import JOINT_HEADINGS, WRONG_MM, JointScore, print_table
from benchmarks.truth import LIMB_JOINTS, errors_mm
from capture.take import open_take
from foundation.arrays import Floats

_MEETINGS = (Visitors.CROSSING, Visitors.EMBRACE)


def cases(meetings: int) -> dict[str, tuple[int, Visitors]]:
    """Each name's seed and visitors."""
    kinds = [kind for kind in Visitors if kind not in _MEETINGS]
    named = {kind.value: (seed, kind) for seed, kind in enumerate(kinds, 100)}
    return named | {f"{_MEETINGS[s % 2]}-{s:02d}": (s, _MEETINGS[s % 2]) for s in range(meetings)}


def score(found: list[Motion], truth: Floats) -> tuple[JointScore, int]:
    """The worst of the true people (people, frames, joints, 3), and the swaps of them all."""
    scores, swaps = [], 0
    for number, own in enumerate(truth):
        errors = [errors_mm(each.joints_m, own)[:, LIMB_JOINTS] for each in found]
        best = int(np.argmax([(each < 100).mean() for each in errors]))
        motion, error = found[best], errors[best]
        wrong = (error > WRONG_MM) & (motion.confidence[:, LIMB_JOINTS] >= LEAST_SURE)
        mean_mm = float(np.nanmean(error)) if motion.seen.any() else np.inf
        scores.append(JointScore(mean_mm, np.isnan(error).mean(), wrong.mean()))
        hips_mm = errors_mm(motion.joints_m, truth)[:, motion.seen, JOINT["pelvis"]]
        swaps += int((hips_mm.argmin(axis=0) != number).sum())
    return JointScore(*np.max(scores, axis=0)), swaps


def main(
    folder: Path,
    match: str = "",
    meetings: int = 20,
    live: bool = False,
    assist: Assist = Assist.AUTO,
) -> None:
    stop_library_pools()
    rows = []
    for name, (seed, kind) in cases(meetings).items():
        if match not in name:
            continue
        venue = Venue.of(seed, [], size=(800, 450), visitors=kind)
        if not (take := folder / "takes" / name).exists():
            film(venue, take)
        out, people = folder / "results" / name, 1 + len(venue.companions)
        with open_take(take) as opened:
            settings = KeySettings(assist=assist), PoseSettings(people=people)
            process_take(opened, out, *settings, live, lambda: None)
            truth = np.stack([venue.everyones_joints(t) for t in opened.schedule.times_s], axis=1)
        worst, swaps = score([Motion.load(each) for each in person_folders(out, people)], truth)
        rows.append([name, *worst.cells(), str(swaps)])
        print(*rows[-1], flush=True)
    print_table(["Visitors", *JOINT_HEADINGS, "Swapped frames"], rows)


if __name__ == "__main__":
    typer.run(main)
