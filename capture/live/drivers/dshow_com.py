"""The few COM calls that list cameras and reach their controls. Importable on Windows only.

FFmpeg has no controls, and its own list of devices fails on a computer with no microphone.
"""

from collections.abc import Iterator
from contextlib import suppress
from ctypes import CDLL, POINTER, c_long, c_ulong, c_void_p, wstring_at
from typing import Any

import comtypes  # type: ignore[import-not-found, unused-ignore]
from comtypes import COMMETHOD, GUID, HRESULT, COMError, IUnknown
from comtypes.persist import IPropertyBag  # type: ignore[import-not-found, unused-ignore]

from capture.live.drivers.dshow import AMPLIFIER, CAMERA

_OLE = CDLL("ole32")
_SYSTEM_DEVICES = GUID("{62BE5D10-60EB-11D0-BD3B-00A0C911CE86}")
_VIDEO_INPUTS = GUID("{860BB310-5D01-11D0-BD3B-00A0C911CE86}")


def _method(name: str, given: list[Any], returned: list[Any]) -> Any:  # noqa: ANN401 (ctypes')
    arguments = [(["in"], kind) for kind in given] + [(["out"], POINTER(k)) for k in returned]
    return COMMETHOD([], HRESULT, name, *arguments)


def _interface(name: str, identifier: str, methods: dict[int, Any]) -> Any:  # noqa: ANN401
    """From the methods that are called, each by its place in the table after `IUnknown`'s."""
    table = [methods.get(n) or _method(f"Unused{n}", [], []) for n in range(max(methods) + 1)]
    return type(IUnknown)(name, (IUnknown,), {"_iid_": GUID(identifier), "_methods_": table})


_BINDING = [c_void_p, c_void_p, POINTER(GUID)]
_Moniker = _interface(
    "IMoniker",
    "{0000000F-0000-0000-C000-000000000046}",
    {
        5: _method("BindToObject", _BINDING, [POINTER(IUnknown)]),
        6: _method("BindToStorage", _BINDING, [POINTER(IPropertyBag)]),
        17: _method("GetDisplayName", [c_void_p, c_void_p], [c_void_p]),
    },
)
_Monikers = _interface(
    "IEnumMoniker",
    "{00000102-0000-0000-C000-000000000046}",
    {0: _method("Next", [c_ulong], [POINTER(_Moniker), c_ulong])},
)
_Devices = _interface(
    "ICreateDevEnum",
    "{29840822-5B84-11D0-BD3B-00A0C911CE86}",
    {
        0: COMMETHOD(
            [],
            HRESULT,
            "CreateClassEnumerator",
            (["in"], POINTER(GUID)),
            (["out"], POINTER(POINTER(_Monikers))),
            (["in"], c_ulong),
        )
    },
)
_BASE_FILTER = GUID("{56A86895-0AD4-11CE-B03A-0020AF0BA770}")
_CONTROLS = {
    name: _interface(
        name,
        identifier,
        {1: _method("Set", [c_long] * 3, []), 2: _method("Get", [c_long], [c_long] * 2)},
    )
    for name, identifier in (
        (CAMERA, "{C6E13370-30AC-11D0-A18C-00A0C9118956}"),
        (AMPLIFIER, "{C6E13360-30AC-11D0-A18C-00A0C9118956}"),
    )
}


class ComFilter:
    """To be used and closed by the thread that made it."""

    def __init__(self, display_name: str) -> None:
        self._interfaces: dict[str, Any] = {}
        with suppress(COMError, OSError):
            for moniker in _cameras():
                if _display_name(moniker) == display_name:
                    camera = moniker.BindToObject(None, None, _BASE_FILTER)
                    for name, interface in _CONTROLS.items():
                        with suppress(COMError):
                            self._interfaces[name] = camera.QueryInterface(interface)

    def get(self, interface: str, number: int) -> int | None:
        with suppress(COMError, KeyError):
            return int(self._interfaces[interface].Get(number)[0])
        return None

    def set(self, interface: str, number: int, value: int, flags: int) -> bool:
        with suppress(COMError, KeyError):
            self._interfaces[interface].Set(number, value, flags)
            return True
        return False

    def close(self) -> None:
        self._interfaces.clear()


class SystemCom:
    def monikers(self) -> list[tuple[str, str, str]]:
        return [found for moniker in _cameras() if (found := _describe(moniker))]

    def bind(self, display_name: str) -> ComFilter:
        return ComFilter(display_name)


def _cameras() -> Iterator[Any]:
    # Never undone on this thread, since a pointer that outlived COM would crash when released.
    with suppress(OSError):  # The thread has joined COM in another way.
        comtypes.CoInitialize()
    devices = comtypes.CoCreateInstance(_SYSTEM_DEVICES, _Devices, comtypes.CLSCTX_INPROC_SERVER)
    monikers = devices.CreateClassEnumerator(_VIDEO_INPUTS, 0)
    while monikers and (moniker := monikers.Next(1)[0]):
        yield moniker


def _display_name(moniker: Any) -> str:  # noqa: ANN401
    text = c_void_p(moniker.GetDisplayName(None, None))
    try:
        return wstring_at(text)
    finally:
        _OLE.CoTaskMemFree(text)


def _describe(moniker: Any) -> tuple[str, str, str] | None:  # noqa: ANN401
    """None for a camera that has just been unplugged."""
    with suppress(COMError):
        bag, path = moniker.BindToStorage(None, None, IPropertyBag._iid_), ""
        with suppress(COMError):
            path = bag.Read("DevicePath", pErrorLog=None)
        return _display_name(moniker), bag.Read("FriendlyName", pErrorLog=None), path
    return None
