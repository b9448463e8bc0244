"""Damped Gauss-Newton on the state of the body."""

from typing import NamedTuple

import numpy as np

from foundation.arrays import Bytes, Floats, Ints
from kernels.jit import kernel
from kernels.tracking.body_terms import (
    Leads,
    PosePrior,
    add_block,
    likeliest_component,
    pull_joints,
    pull_quadratic,
    pull_to_prior,
    push_out_of_solids,
)
from kernels.tracking.colour_terms import pull_to_colours
from kernels.tracking.kinematics import SphereBody, place, stepped, with_fixed_shape
from kernels.tracking.landmark_terms import pull_to_landmarks
from kernels.tracking.normal_equations import assemble, new_residuals, solve
from kernels.tracking.silhouette_terms import ENERGY, VIEW_STATS, Evidence, pull_to_silhouettes

_DAMPING = 8.0
_SHAPE_DAMPING = 1.0
_LONGEST_STEP = 0.7
# In standard deviations. Without a bound, one giant would be fitted to two people.
ODDEST_SHAPE = 4.0
_TRUSTED_SCALE_M = 0.06


class ShapeBelief(NamedTuple):
    """A Gaussian over the shape. With `free` false the shape is held at what the state has."""

    mean: Floats
    precision: Floats
    free: bool


class Outcome(NamedTuple):
    """A fitted state, and how well it fits.

    `energy` leaves out the leads, whose part is `motion_cost`. `hessian` and `gradient` leave out
    the belief in the shape too. `bone_residuals` is the silhouettes' energy per bone. `places` (V,
    S) is
    where each sphere lies in each view, as `locate` has it.
    """

    state: Floats
    joints: Floats
    spheres: Floats
    energy: float
    motion_cost: float
    hessian: Floats
    gradient: Floats
    view_stats: Floats
    bone_residuals: Floats
    places: Bytes


@kernel
def fit(
    body: SphereBody,
    prior: PosePrior,
    belief: ShapeBelief,
    part_colours: Ints,
    evidence: Evidence,
    leads: Leads,
    state: Floats,
    schedule: Floats,
) -> Outcome:
    """Take a step for each row of `schedule` (N, 2) but the last, which only judges the result.

    A row is the robust scale in metres, and which share of the rays to use, as a stride. A stride
    of 0 follows the leads without looking at the silhouettes.
    """
    poses = 3 + 3 * len(body.parents)
    if not belief.free:
        body = with_fixed_shape(body, state[poses:])
    knows_colours = (part_colours != -1).any()
    component = likeliest_component(prior, state, 0)
    for row, (scale, stride) in enumerate(schedule):
        judging = row == len(schedule) - 1
        if row and (judging or row % 3 == 2):
            component = likeliest_component(prior, state, component)
        placed, residuals = place(body, state), new_residuals(body)
        bone_residuals, view_stats = np.zeros(len(body.bones)), np.zeros((0, VIEW_STATS))
        places = np.zeros((0, 0), np.uint8)
        energy = push_out_of_solids(prior.apart, placed.spheres, residuals)
        if stride:
            view_stats, places = pull_to_silhouettes(
                evidence, placed.spheres, scale, int(stride), residuals, bone_residuals
            )
            energy += view_stats[:, ENERGY].sum()
            if knows_colours:
                energy += pull_to_colours(
                    evidence, part_colours, placed.spheres, int(stride), residuals, bone_residuals
                )
            # Far from the answer most matches are wrong, and must not bend the body out of shape.
            residuals *= min(_TRUSTED_SCALE_M / scale, 1.0) ** 2
            energy += pull_to_landmarks(evidence.landmarks, placed, scale, residuals)
        motion_cost = pull_joints(leads, placed, new_residuals(body) if judging else residuals)
        hessian, gradient = assemble(body, placed, residuals, belief.free)
        energy += pull_to_prior(prior, component, state, hessian, gradient)
        if belief.free:
            derivative = np.zeros(len(belief.mean)) if judging else gradient[poses:]
            energy += pull_quadratic(state[poses:] - belief.mean, belief.precision, derivative)
        if judging:
            break
        if belief.free:
            add_block(hessian, poses, belief.precision)
        for i in range(len(gradient)):
            gradient[i] += leads.state_weights[i] * (state[i] - leads.state[i])
            hessian[i, i] += leads.state_weights[i] + (_DAMPING if i < poses else _SHAPE_DAMPING)
        step = solve(hessian, gradient)
        longest = 1e-9
        for i in range(poses):
            longest = max(longest, abs(step[i]))
        state = stepped(state, -min(_LONGEST_STEP / longest, 1.0) * step)
        for i in range(poses, len(state)):
            state[i] = min(max(state[i], -ODDEST_SHAPE), ODDEST_SHAPE)
    by_bone = np.zeros(len(body.parents))
    for s, bone in enumerate(body.bones):
        by_bone[bone] += bone_residuals[s]
    return Outcome(
        state,
        placed.joints,
        placed.spheres,
        energy,
        motion_cost,
        hessian,
        gradient,
        view_stats,
        by_bone,
        places,
    )
