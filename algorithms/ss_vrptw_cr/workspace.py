"""Arrays that the kernels reuse from one evaluation to the next."""

from typing import NamedTuple

import numpy as np

from ...instances.fields import Flags, Floats, Integers
from .data import Data

MOST_STATES = 1 << 17
MOST_PROBABILITIES = 1 << 23


class Workspace(NamedTuple):
    suitable: Integers  # in each request's column, the visits that suit it
    choices: Integers  # how many those are
    owner: Integers  # the visit of each request, or −1
    assigned: Integers  # the requests of each visit
    counts: Integers  # how many those are
    demands: Floats  # the demand assigned to each vehicle
    chances: Floats  # by settled request: that it is accepted
    mass: Floats  # by position and free time; zero between evaluations
    values: Floats  # by position and free time
    no_policy: Flags


class JointStates(NamedTuple):
    """Two generations of the states of a vehicle whose load matters, and a hash table over the newer."""

    keys: Integers  # by generation, state and visit of the route: the free time and the position, as one number
    masses: Floats  # by generation, state and load
    table: Integers
    columns: Integers  # each visit's place in a key
    key: Integers  # the one being built


def new_workspace(data: Data) -> Workspace:
    requests, sites = len(data.requests), len(data.sites)
    return Workspace(
        suitable=np.zeros((sites, requests), np.int64),
        choices=np.zeros(requests, np.int64),
        owner=np.zeros(requests, np.int64),
        assigned=np.zeros((sites, requests), np.int64),
        counts=np.zeros(sites, np.int64),
        demands=np.zeros(data.fleet),
        chances=np.zeros(requests),
        mass=np.zeros((len(data.places), data.horizon + 1)),
        values=np.zeros((len(data.places), data.horizon + 1)),
        no_policy=np.zeros((0, 0, 0), np.bool_),
    )


def new_joint_states(data: Data) -> JointStates:
    loads, longest_route = data.heavier.shape[1], min(len(data.sites), data.horizon // data.multiple)
    room = min(MOST_STATES, MOST_PROBABILITIES // max(loads, longest_route)) if np.isfinite(data.capacity) else 0
    return JointStates(
        keys=np.empty((2, room, longest_route), np.int64),
        masses=np.empty((2, room, loads)),
        table=np.empty(8 * room, np.int64),
        columns=np.empty(len(data.sites), np.int64),
        key=np.empty(longest_route, np.int64),
    )
