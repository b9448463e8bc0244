"""What is known of a body before any picture: likely poses, limits, the floor, and solidity."""

import math
from typing import NamedTuple

import numpy as np

from foundation.arrays import Floats, Longs
from kernels.jit import kernel
from kernels.tracking.kinematics import Placed
from kernels.tracking.normal_equations import add_residual
from kernels.tracking.silhouette_terms import cauchy

_LIMIT_WEIGHT = 1 / 0.08**2
_FLOOR_WEIGHT, _FLOOR_GIVE_M = 1 / 0.03**2, 0.012
_SOLID_WEIGHT, _FLESH_GIVE_M = 1 / 0.036**2, 0.025
_FIRST_ROTVEC = 6


class PosePrior(NamedTuple):
    """A Gaussian mixture over the turns, of which the likeliest component counts.

    Each of `roots` is lower triangular, and `root.T @ root` is its precision.
    `penalties` (C) is each component's energy at its mean. `limits` is (2, turns). `apart` (N, 2)
    lists the pairs of spheres that cannot pass through each other.
    """

    means: Floats
    precisions: Floats
    roots: Floats
    penalties: Floats
    limits: Floats
    apart: Longs


class Leads(NamedTuple):
    """Where the body is expected, from its motion or from a proposal.

    `joints` (B, 3) pull with `joint_weights` (B), giving way beyond `reach`. The state is pulled to
    `state` with `state_weights` (N).
    """

    joints: Floats
    joint_weights: Floats
    reach: float
    state: Floats
    state_weights: Floats


@kernel
def pull_quadratic(offset: Floats, precision: Floats, gradient: Floats) -> float:
    """The energy of an offset from a Gaussian's mean. Adds its slope to `gradient`."""
    energy = 0.0
    for i in range(len(offset)):
        derivative, row = 0.0, precision[i]
        for j in range(len(offset)):
            derivative += row[j] * offset[j]
        gradient[i] += derivative
        energy += derivative * offset[i]
    return energy


@kernel
def add_block(hessian: Floats, at: int, block: Floats) -> None:
    for i in range(len(block)):
        into, row = hessian[at + i, at:], block[i]
        for j in range(len(block)):
            into[j] += row[j]


@kernel
def likeliest_component(prior: PosePrior, state: Floats, guess: int) -> int:
    """A component is given up as soon as it costs more than the best so far."""
    count, size = prior.means.shape
    best, least, offset = guess, np.inf, np.empty(size)
    for turn in range(count):
        c = (guess + turn) % count
        for j in range(size):
            offset[j] = state[_FIRST_ROTVEC + j] - prior.means[c, j]
        energy = prior.penalties[c]
        for i in range(size):
            whitened = 0.0
            for j in range(i + 1):
                whitened += prior.roots[c, i, j] * offset[j]
            energy += whitened * whitened
            if energy >= least:
                break
        else:
            best, least = c, energy
    return best


@kernel
def pull_to_prior(
    prior: PosePrior, component: int, state: Floats, hessian: Floats, gradient: Floats
) -> float:
    rotvecs = state[_FIRST_ROTVEC : _FIRST_ROTVEC + prior.means.shape[1]]
    precision = prior.precisions[component]
    energy = pull_quadratic(rotvecs - prior.means[component], precision, gradient[_FIRST_ROTVEC:])
    add_block(hessian, _FIRST_ROTVEC, precision)
    for i, turn in enumerate(rotvecs):
        excess = turn - min(max(turn, prior.limits[0, i]), prior.limits[1, i])
        if excess != 0:
            energy += _LIMIT_WEIGHT * excess**2
            gradient[_FIRST_ROTVEC + i] += _LIMIT_WEIGHT * excess
            hessian[_FIRST_ROTVEC + i, _FIRST_ROTVEC + i] += _LIMIT_WEIGHT
    return energy + prior.penalties[component]


@kernel
def push_out_of_solids(apart: Longs, spheres: Floats, residuals: Floats) -> float:
    """Spheres leave the floor and each other. Each is pushed as if the other stood still."""
    energy = 0.0
    for s in range(len(spheres)):
        sunk = spheres[s, 3] - spheres[s, 2] - _FLOOR_GIVE_M
        if sunk > 0:
            loss, firmness = cauchy(sunk, 0.03)
            energy += _FLOOR_WEIGHT * loss
            add_residual(residuals, s, (0.0, 0.0, -1.0, 0.0), sunk, _FLOOR_WEIGHT * firmness)
    for pair in range(len(apart)):
        a, b = apart[pair, 0], apart[pair, 1]
        x, y, z = (
            spheres[a, 0] - spheres[b, 0],
            spheres[a, 1] - spheres[b, 1],
            spheres[a, 2] - spheres[b, 2],
        )
        touching, squared = spheres[a, 3] + spheres[b, 3] - _FLESH_GIVE_M, x * x + y * y + z * z
        if 0 < squared < touching * abs(touching):
            distance = math.sqrt(squared)
            x, y, z, overlap = x / distance, y / distance, z / distance, touching - distance
            energy += _SOLID_WEIGHT * overlap**2
            add_residual(residuals, a, (-x, -y, -z, 0.0), overlap, _SOLID_WEIGHT)
            add_residual(residuals, b, (x, y, z, 0.0), overlap, _SOLID_WEIGHT)
    return energy


@kernel
def pull_joints(leads: Leads, placed: Placed, residuals: Floats) -> float:
    energy = 0.0
    for joint, weight in enumerate(leads.joint_weights):
        if weight == 0:
            continue
        here, there = placed.joints[joint], leads.joints[joint]
        x, y, z = here[0] - there[0], here[1] - there[1], here[2] - there[2]
        loss, firmness = cauchy(math.sqrt(x * x + y * y + z * z), leads.reach)
        energy += weight * loss
        item = len(placed.spheres) + joint
        add_residual(residuals, item, (1.0, 0.0, 0.0, 0.0), x, weight * firmness)
        add_residual(residuals, item, (0.0, 1.0, 0.0, 0.0), y, weight * firmness)
        add_residual(residuals, item, (0.0, 0.0, 1.0, 0.0), z, weight * firmness)
    return energy
