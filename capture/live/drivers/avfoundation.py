"""macOS. It decodes a camera's JPEG itself, so frames arrive raw and a recording is encoded."""

from typing import Any

import av

from capture.live.device import DeviceError
from capture.live.drivers.driver import Control, Input, UsbCamera, size_and_rate
from capture.live.modes import Mode

_NAMES = {
    Control.EXPOSURE: "Exposure",
    Control.WHITE_BALANCE: "WhiteBalance",
    Control.FOCUS: "Focus",
}
_LOCKED, _CONTINUOUS = 0, 2
_KINDS = ("BuiltInWideAngleCamera", "DeskViewCamera", "ContinuityCamera", "ExternalUnknown")


class AvFoundation:
    """`framework` and `core_media` are PyObjC's modules of those names."""

    def __init__(self, framework: Any, core_media: Any) -> None:  # noqa: ANN401
        self._framework, self._core_media = framework, core_media

    def cameras(self) -> list[UsbCamera]:
        return [
            UsbCamera(str(d.localizedName()), str(d.uniqueID()).lower(), str(d.uniqueID()))
            for d in self._devices()
        ]

    def modes(self, camera: UsbCamera) -> list[Mode]:
        """FFmpeg accepts only the highest rate of each range."""
        device, modes = self._device(camera), []
        for layout in device.formats() if device else ():
            sides = self._core_media.CMVideoFormatDescriptionGetDimensions(
                layout.formatDescription()
            )
            modes += [
                Mode((sides.width, sides.height), float(rates.maxFrameRate()), "nv12")
                for rates in layout.videoSupportedFrameRateRanges()
            ]
        return list(dict.fromkeys(modes))

    def input(self, camera: UsbCamera, mode: Mode) -> Input:
        """FFmpeg takes an index. Cameras of one name have the same order in its list as in ours."""
        ours = [each for each in self.cameras() if each.name == camera.name]
        listed = av.enumerate_input_devices("avfoundation")
        indices = [
            d.name for d in listed if d.description == camera.name and "video" in d.media_types
        ]
        if camera not in ours or len(indices) != len(ours):
            raise DeviceError("is not plugged in. Plug it into the port where it was set up.")
        options = size_and_rate(mode) | {"pixel_format": "nv12"}
        return Input(f"{indices[ours.index(camera)]}:none", "avfoundation", options)

    def controls(self, camera: UsbCamera) -> "AvFoundationControls":
        return AvFoundationControls(self._device(camera))

    def _device(self, camera: UsbCamera) -> Any:  # noqa: ANN401
        return self._framework.AVCaptureDevice.deviceWithUniqueID_(camera.handle)

    def _devices(self) -> list[Any]:
        framework = self._framework
        # News of a plug reaches the list through the run loop.
        framework.NSRunLoop.currentRunLoop().runUntilDate_(framework.NSDate.date())
        kinds = [getattr(framework, f"AVCaptureDeviceType{kind}", None) for kind in _KINDS]
        discovery = framework.AVCaptureDeviceDiscoverySession
        session = discovery.discoverySessionWithDeviceTypes_mediaType_position_(
            list(filter(None, kinds)), framework.AVMediaTypeVideo, 0
        )
        return list(session.devices())


class AvFoundationControls:
    """Most USB cameras offer macOS no locks. FFmpeg fixes the rate as it opens a camera."""

    def __init__(self, device: Any) -> None:  # noqa: ANN401
        self._device = device

    def hold(self, control: Control, held: bool) -> bool | None:
        device, name, mode = self._device, _NAMES[control], _LOCKED if held else _CONTINUOUS
        if device is None or not getattr(device, f"is{name}ModeSupported_")(mode):
            return False
        if not device.lockForConfiguration_(None)[0]:
            return False
        try:
            getattr(device, f"set{name}Mode_")(mode)
        finally:
            device.unlockForConfiguration()
        return True

    def keep_rate(self) -> bool:
        return True

    def limit_exposure(self, seconds: float) -> bool:
        return False

    def set_mains(self, hertz: int) -> bool:
        return False

    def close(self) -> None:
        self._device = None
