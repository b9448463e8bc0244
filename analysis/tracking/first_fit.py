"""Finding the pose of someone who has just appeared, in whatever pose that is."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import product
from operator import attrgetter

import numpy as np

from analysis.body.posing import pose_from_degrees
from analysis.body.seats import has_bent_hips
from analysis.body.skeleton import BONE, MIRRORED_JOINTS, limb_frame
from analysis.tracking.beam import PoseSeed
from analysis.tracking.encumbrance import loosened
from analysis.tracking.health import (
    among_others,
    fits_one_person,
    is_inside,
    is_vouched_for,
    shows_a_crowd,
    typical_misfit,
)
from analysis.tracking.priors import typical_postures
from analysis.tracking.proposals import ARMS, LEGS, LIMBS, Proposer, upright
from analysis.tracking.sphere_body import (
    HEADING,
    POSE,
    POSITION,
    SHAPE,
    blank_state,
    rotvecs_of,
    sphere_body,
)
from analysis.tracking.subject import GLANCE, SETTLE, START, Subject
from foundation.arrays import Floats
from kernels.tracking.fitting import Outcome
from kernels.tracking.kinematics import place, stepped
from kernels.tracking.silhouette_terms import Evidence

_HEADINGS, _SEATED_HEADINGS = 6, 8
# A chair's back reaches this share of the hull's height.
_WAIST_SHARE, _GUESSED_MISFIT = 0.68, 0.07
_POSTURES_FITTED = 6
_FLOATING_M = 0.3
_energy = attrgetter("energy")


def first_fits(subject: Subject, evidence: Evidence, pose_seed: PoseSeed) -> list[Outcome]:
    """Competing fits of one person, even if the hull has a second one in it."""
    alone = _search(subject, evidence, pose_seed)
    best = min(alone, key=_energy)
    if fits_one_person(evidence, best) and not shows_a_crowd(best):
        return alone
    level = pose_seed.cloud[:, :2] - pose_seed.cloud[:, :2].mean(axis=0)
    side = level @ np.linalg.eigh(level.T @ level)[1][:, -1] > 0
    clouds = (
        [pose_seed.cloud]
        if fits_one_person(evidence, best)
        else [pose_seed.cloud[side], pose_seed.cloud[~side]]
    )
    seed_source = [replace(pose_seed, cloud=cloud) for cloud in clouds if len(cloud)]
    among = min(
        (_search(subject, among_others(evidence), h) for h in seed_source),
        key=lambda fits: fits[0].energy,
    )
    return among if shows_a_crowd(among[0]) else alone


def vouched_fit(subject: Subject, evidence: Evidence, best: Outcome) -> Outcome | None:
    """A body that follows the landmarks of several views inside the outlines, whatever else is
    there. None if the landmarks and the masks do not agree on one.
    """
    inner, fresh = loosened(evidence, np.ones(len(evidence.rays), bool)), subject.unshaped()
    starts = [best.state, Proposer(fresh, inner).from_landmarks(fresh.belief.mean)]
    fit = min((fresh.fit(inner, s, SETTLE) for s in starts if s is not None), key=_energy)
    return fit if is_vouched_for(evidence, fit) and is_inside(fit) else None


def guessed_fit(subject: Subject, evidence: Evidence, pose_seed: PoseSeed) -> Outcome | None:
    """With no landmarks: a seated body that fits above the waist, and is only held inside below.

    None if the best such body does not sit, or does not fit well.
    """
    middle, top_m = pose_seed.cloud.mean(axis=0), pose_seed.cloud[:, 2].max()
    origins = np.repeat(evidence.origins, np.diff(evidence.starts), axis=0)
    rises = evidence.rays[:, 2] / np.hypot(*evidence.rays[:, :2].T)
    heights_m = origins[:, 2] + rises * np.hypot(*(middle - origins)[:, :2].T)
    inner, fresh = loosened(evidence, heights_m < _WAIST_SHARE * top_m), subject.unshaped()
    fit = _search(fresh, inner, pose_seed, _sitting(pose_seed.cloud, fresh.belief.mean))[0]
    sits = has_bent_hips(fit.joints)
    return fit if sits and is_inside(fit) and typical_misfit(inner, fit) < _GUESSED_MISFIT else None


def _sitting(cloud: Floats, shape: Floats) -> list[Floats]:
    """At each heading, with the head at the top of the hull."""
    top = cloud[cloud[:, 2] > cloud[:, 2].max() - 0.3].mean(axis=0)
    states = []
    for turn in range(_SEATED_HEADINGS):
        heading = (0, 0, turn * 360 / _SEATED_HEADINGS)
        pose = pose_from_degrees(
            pelvis=heading, thigh=(-85, -5, 0), shin=(80, 0, 0), forearm=(-60, 0, 0)
        )
        state = np.concatenate([np.zeros(3), rotvecs_of(pose.rotations), shape])
        state[POSITION] = top - place(sphere_body(), state).joints[BONE["head"]]
        states.append(state)
    return states


def _search(
    subject: Subject, evidence: Evidence, pose_seed: PoseSeed, more: Sequence[Floats] = ()
) -> list[Outcome]:
    """The best fit facing each way, from the graph method's joints and from typical postures."""
    proposer, shape = Proposer(subject, evidence), subject.belief.mean
    middle = pose_seed.cloud.mean(axis=0)
    starts = [
        proposer.from_joints(j, shape)
        for j in (pose_seed.joints, pose_seed.joints[MIRRORED_JOINTS])
    ]
    starts += more
    starts += [upright(middle, turn * np.pi / 2, shape) for turn in range(4)]
    if (seen := proposer.from_landmarks(shape)) is not None:
        starts.append(seen)
    glances = [subject.fit(evidence, state, GLANCE) for state in _postures_at(middle, shape)]
    starts += [glance.state for glance in sorted(glances, key=_energy)[:_POSTURES_FITTED]]
    starts += _along_the_hull(pose_seed.cloud, shape) + _standing_below(pose_seed.cloud, shape)
    best, second, *_ = sorted((subject.fit(evidence, s, START) for s in starts), key=_energy)
    best = min((_improve(subject, evidence, each) for each in (best, second)), key=_energy)
    turned = subject.fit(evidence, proposer.turned_round(best), START)
    return [
        best,
        _improve(subject, evidence, turned) if turned.energy < 2 * best.energy else turned,
    ]


def _improve(subject: Subject, evidence: Evidence, outcome: Outcome) -> Outcome:
    proposer, rng = Proposer(subject, evidence), np.random.default_rng(0)

    def better(start: Floats) -> Outcome:
        return min(outcome, subject.fit(evidence, start, SETTLE), key=_energy)

    for limb in LIMBS + ARMS:
        outcome = better(proposer.searched(outcome, limb, rng))
    for pairs in ([LEGS], [ARMS], [ARMS, LEGS]):
        outcome = better(proposer.swapped(outcome, *pairs))
    return outcome


def _postures_at(middle: Floats, shape: Floats) -> Floats:
    states = _centred_postures().copy()
    states[:, POSITION] += middle
    states[:, SHAPE] = shape
    return states


def _along_the_hull(cloud: Floats, shape: Floats) -> list[Floats]:
    """Star shapes along the hull's long axis, either way up: for lying, leaning and cartwheels."""
    middle = cloud.mean(axis=0)
    _, wide, long = np.linalg.eigh(np.cov(cloud.T))[1].T
    states = []
    for down, left, lift in product((long, -long), (wide, -wide), (60, 140)):
        rotations = pose_from_degrees(upper_arm=(0, -lift, 0), thigh=(-10, -25, 0)).rotations
        rotations[0] = limb_frame(down, left)
        states.append(np.concatenate([middle + 0.1 * down, rotvecs_of(rotations), shape]))
    return states


def _standing_below(cloud: Floats, shape: Floats) -> list[Floats]:
    """A hull that floats may be only the top of someone, whose legs are out of view."""
    if cloud[:, 2].min() < _FLOATING_M:
        return []
    states = []
    for turn, lift in product(range(_HEADINGS), (10, 80, 150)):
        pose = pose_from_degrees(pelvis=(0, 0, turn * 360 / _HEADINGS), upper_arm=(0, -lift, 0))
        state = np.concatenate([cloud.mean(axis=0), rotvecs_of(pose.rotations), shape])
        spheres = place(sphere_body(), state).spheres
        state[POSITION][2] -= (spheres[:, 2] - spheres[:, 3]).min()
        states.append(state)
    return states


@cache
def _centred_postures() -> Floats:
    """Each typical posture at several headings, with its mass at the origin."""
    states = []
    for posture in typical_postures():
        for heading in np.arange(_HEADINGS) * 2 * np.pi / _HEADINGS:
            state = blank_state()
            state[HEADING.start : POSE.stop] = posture
            state = stepped(state, np.array([0, 0, 0, 0, 0, heading]))
            spheres = place(sphere_body(), state).spheres
            state[POSITION] = -np.average(spheres[:, :3], axis=0, weights=spheres[:, 3] ** 2)
            states.append(state)
    return np.array(states)
