"""A take's walk, measured and written: what `gait` does."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from analysis.gait.blending import Blend
from analysis.gait.cameras import Scale
from analysis.gait.features import Gait
from analysis.gait.passes import NoWalk
from analysis.gait.plausibility import looks_slowed
from analysis.gait.slow_motion import measure_recording
from app.export.clip import CLIP_SIZE, write_clip
from app.export.folder import staged_output
from app.export.gait_files import write_blend, write_gait
from app.export.people import copy_first_to_top, for_everyone, person_folders, remove_empty_folders
from app.jobs.blend_correction import corrected
from app.jobs.walk_watching import Watched, watch_take
from app.pipeline.key_settings import KeySettings
from app.render.walk_show import PREVIEW_S, WalkPreview
from app.text.gait_words import cautions, outside_note
from capture.take import Take
from foundation.errors import InputError

GAIT_FILES = ("gait.json", "blend.json")
UNSTEADY = "the camera moves, and its background has too little detail to steady it by"


class NoUsableWalkError(InputError):
    """The take is sound, but nobody walks across it."""


def gait_take(
    take: Take,
    out: Path,
    key: KeySettings,
    scale: Scale,
    clip: bool,
    advance: Callable[[], None],
    slow_motion: float | None = None,
    people: int = 1,
) -> tuple[dict[int, Gait], list[str]]:
    """Write the features, the weights and perhaps a clip.

    Returns the gait of each person who walks, by their number from 1, and the warnings.
    """
    gaits, said = dict[int, Gait](), list[str]()
    with staged_output(out, for_everyone([*GAIT_FILES, "walk.mp4"])) as staging:
        watched = watch_take(take, key, advance, people)
        walks = [measure_watched(own, scale, slow_motion) for own in watched.people]
        if isinstance(why := walks[0], NoWalk) and all(isinstance(w, NoWalk) for w in walks):
            remedies = watched.notices if why in (NoWalk.KEYING, NoWalk.NO_STEPS) else []
            raise NoUsableWalkError(
                " ".join([f"{take.folder} holds no usable walk.", why.value, *remedies])
            )
        folders = person_folders(staging, people)
        for number, (walk, folder) in enumerate(zip(walks, folders, strict=True), start=1):
            if isinstance(walk, NoWalk):
                notes = [walk.value]
            else:
                gaits[number] = walk[0]
                notes = _write_walk(folder, *walk, watched.warnings, clip)
            said += [f"Person {number}: {note}" if people > 1 else note for note in notes]
        copy_first_to_top(staging)
    remove_empty_folders(out)
    return gaits, [*watched.warnings, *said, *watched.notices]


def _write_walk(
    folder: Path, gait: Gait, notes: list[str], of_the_take: list[str], clip: bool
) -> list[str]:
    """Returns the warnings about this walk."""
    blend = corrected(Blend.of(gait), gait)
    notes = [*notes, *filter(None, [outside_note(blend)])]
    write_gait(folder / "gait.json", gait, [*of_the_take, *notes])
    write_blend(folder / "blend.json", blend)
    if clip:
        write_clip(folder / "walk.mp4", WalkPreview(CLIP_SIZE, blend.walker()).draw, PREVIEW_S)
    return notes


def measure_watched(
    watched: Watched, scale: Scale, slow_motion: float | None
) -> tuple[Gait, list[str]] | NoWalk:
    """The first walker's passes together, and warnings."""
    factor, warnings = slow_motion or watched.slow_motion, []
    passes = measure_recording(watched.gait_frames, watched.gait_cameras(scale), factor)
    if isinstance(passes, NoWalk):
        return passes
    own = [each for each in passes if each.same_walker(passes[0])]
    gait = Gait.combined(own)
    if watched.unsteady:
        lengths = [name for name in ("stride_m", "speed_m_s") if name in gait.relative]
        strides = [replace(each, stride_m=None, speed_m_s=None) for each in gait.strides]
        gait = replace(gait.without(dict.fromkeys(lengths, UNSTEADY)), strides=strides)
    if len(own) < len(passes):
        warnings.append("People of different heights walk in this take. The first is measured.")
    if watched.calibrated and scale != Scale():
        warnings.append(
            "The take is calibrated, so the height, distance and focal length are not used."
        )
    if not factor and "period_s" in gait.values and looks_slowed(gait):
        warnings.append("The steps are very slow. If this is slow motion, give its factor.")
    if not slow_motion and factor and factor != 1:
        warnings.append(f"The video's tags say that it plays {factor:g} times too slowly.")
    return gait, warnings + cautions(gait)
