import os

import av
import cv2
import numpy as np

# It looks like markup, as far as the system allows in a name.
ODD_NAME = "撮影 [red] &amp;1" if os.name == "nt" else "撮影 [red] <b>1"


def iou(one, other):
    one, other = one > 0, other > 0
    return (one & other).sum() / (one | other).sum()


def save_image(path, image):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(cv2.imencode(path.suffix.lower(), image)[1].tobytes())


def save_video(path, images, codec="libx264", stamps=None, rotation=0, pixels="yuv420p", **options):
    """BGR images at 25 fps; `stamps` are frame numbers at that rate."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with av.open(str(path), "w", options=options) as file:
        stream = file.add_stream(
            codec, 25, {"g": "8", "bf": str(2 * (codec != "mjpeg")), "b": "2M"}
        )
        stream.codec_context.height, stream.codec_context.width = images[0].shape[:2]
        stream.codec_context.pix_fmt = pixels
        if rotation:
            stream.set_display_rotation(rotation)
        for number, image in enumerate(images):
            frame = av.VideoFrame.from_ndarray(image, "bgr24")
            frame.pts = number if stamps is None else stamps[number]
            file.mux(stream.encode(frame))
        file.mux(stream.encode())


def numbered_images(count, size=(64, 48)):
    """Each image's grey tells its number to `number_of`; the noise gives every frame some bytes."""
    noise = np.random.default_rng(0).integers(-12, 13, (count, *size[::-1], 1))
    return list(
        (20 + 6 * np.arange(count)[:, None, None, None] + noise).repeat(3, 3).astype(np.uint8)
    )


def number_of(picture):
    return round((picture.to_bgr().mean() - 20) / 6)
