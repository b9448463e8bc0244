"""The live pose over the VMC protocol, for avatar programs."""

import re
import time
from contextlib import suppress

import numpy as np
from pythonosc.osc_bundle_builder import IMMEDIATELY, OscBundleBuilder
from pythonosc.osc_message_builder import build_msg
from pythonosc.udp_client import UDPClient
from scipy.spatial.transform import Rotation

from analysis.body.posing import pose_from_degrees
from analysis.body.skeleton import BONES, PARENTS, Y_UP_TO_Z_UP, Pose, local_rotations, place_bones
from foundation.arrays import Floats
from foundation.errors import InputError

LOOPBACK, PORT = "127.0.0.1", 39539
_LIMBS = ("Shoulder", "UpperArm", "LowerArm", "Hand", "UpperLeg", "LowerLeg", "Foot", "Toes")
# Unity's names, in the order of `BONES`.
UNITY_BONES = (
    "Hips",
    "Spine",
    "Chest",
    "UpperChest",
    "Neck",
    "Head",
    *(s + b for s in ("Left", "Right") for b in _LIMBS),
)
_T_POSE = place_bones(np.zeros((len(BONES), 3)), pose_from_degrees(upper_arm=(0, -90, 0)))[1]
_TO_UNITY = Y_UP_TO_Z_UP * (-1, 1, 1)
# So that each packet fits an ordinary network's frame.
_MESSAGES_A_PACKET = 13


class VmcSender:
    def __init__(self, address: str = "") -> None:
        """`address` is a host, with or without `:port`; by default this computer."""
        parts = re.fullmatch(r"([\w.-]*)(?::(\d{1,5}))?", address.strip())
        port = int(parts[2] or PORT) if parts else 0
        if parts is None or not 0 < port < 65536:
            raise InputError(
                f"“{address}” is not an address. Write it as 192.168.1.20 or 192.168.1.20:{PORT}."
            )
        try:
            self._client = UDPClient(parts[1] or LOOPBACK, port)
        except (OSError, UnicodeError) as error:
            raise InputError(f"No computer is known as “{address}”. Check the address.") from error
        self._started = time.perf_counter()

    def send(self, offsets: Floats, pose: Pose) -> None:
        turns = place_bones(offsets, pose)[1] @ _T_POSE.transpose(0, 2, 1)
        local = local_rotations(turns)
        places = np.einsum("bij,bj->bi", _T_POSE[PARENTS], offsets)
        places[0] = pose.root
        rows = np.hstack(
            [places @ _TO_UNITY, Rotation.from_matrix(_TO_UNITY.T @ local @ _TO_UNITY).as_quat()]
        )
        messages = [
            build_msg("/VMC/Ext/OK", 1),
            build_msg("/VMC/Ext/T", time.perf_counter() - self._started),
            build_msg("/VMC/Ext/Root/Pos", ["root", *[0.0] * 6, 1.0]),
            *(
                build_msg("/VMC/Ext/Bone/Pos", [name, *row])
                for name, row in zip(UNITY_BONES, rows.tolist(), strict=True)
            ),
        ]
        for start in range(0, len(messages), _MESSAGES_A_PACKET):
            bundle = OscBundleBuilder(IMMEDIATELY)
            for message in messages[start : start + _MESSAGES_A_PACKET]:
                bundle.add_content(message)
            with suppress(OSError):  # A receiver or a network that is away must not stop the booth.
                self._client.send(bundle.build())

    def close(self) -> None:
        self._client.close()
