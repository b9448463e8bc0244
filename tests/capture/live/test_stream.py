"""Streams, against servers that these tests start on loopback."""

import base64
import re
import socketserver
import struct
import threading
import time
from contextlib import closing, contextmanager, suppress
from itertools import count
from urllib.parse import unquote

import av
import cv2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from calibration import InputError
from capture.live import stream
from capture.live.address import check_url, ffmpeg_url, public_url
from capture.live.array import CameraArray
from capture.live.device import CameraSettings, DeviceError, Kind
from capture.live.grouping import Timing
from capture.live.reader import State
from tests.capture.live.fakes import QUICK, noisy, wait_for


class Mjpeg(socketserver.StreamRequestHandler):
    def handle(self):
        while self.rfile.readline().strip():
            pass
        self.send_frames()

    def send_frames(self):
        with suppress(OSError):
            self.wfile.write(
                b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace;boundary=b\r\n\r\n"
            )
            while self.server.working:
                jpeg = cv2.imencode(".jpg", noisy())[1].tobytes()
                self.wfile.write(
                    b"--b\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%s\r\n"
                    % (len(jpeg), jpeg)
                )
                time.sleep(0.02)


class Rtsp(socketserver.StreamRequestHandler):
    """Just enough of RTSP to send H.264 over its TCP connection."""

    def handle(self):
        with suppress(OSError):
            while self.server.working and (request := b"".join(iter(self.next_line, b""))):
                self.answer(request)
                if request.startswith(b"PLAY"):
                    return self.play()
        return None

    def next_line(self):
        return self.rfile.readline().strip(b"\r\n")

    def answer(self, request):
        sdp = b"v=0\r\ns=camera\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\n"
        body = sdp if request.startswith(b"DESCRIBE") else b""
        self.wfile.write(
            b"RTSP/1.0 200 OK\r\nCSeq: %s\r\nSession: 1\r\n"
            % re.search(rb"CSeq: (\d+)", request)[1]
            + b"Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n"
            + b"Content-Length: %d\r\n\r\n%s" % (len(body), body)
        )

    def play(self):
        encoder, sequence = av.CodecContext.create("libx264", "w"), count()
        encoder.width, encoder.height, encoder.pix_fmt = 64, 48, "yuv420p"
        encoder.options = {"tune": "zerolatency", "g": "5", "threads": "1"}
        for number in count():
            if not self.server.working:
                return
            for packet in encoder.encode(av.VideoFrame.from_ndarray(noisy(), "bgr24")):
                units = re.split(b"\0?\0\0\1", bytes(packet))[1:]
                for unit in units:
                    header = struct.pack(
                        "!BBHII",
                        0x80,
                        96 + 128 * (unit is units[-1]),
                        next(sequence),
                        1800 * number,
                        1,
                    )
                    self.wfile.write(b"$\0" + struct.pack("!H", len(header + unit)) + header + unit)
            time.sleep(0.02)


@contextmanager
def serving(handler):
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
        server.working = True
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.working = False
            server.shutdown()


@pytest.mark.parametrize(("scheme", "handler"), [("http", Mjpeg), ("rtsp", Rtsp)])
def test_a_stream_plays_is_named_when_lost_and_comes_back(scheme, handler):
    with serving(handler) as server:
        url = f"{scheme}://user:secret@127.0.0.1:{server.server_address[1]}/video"
        with closing(
            CameraArray([CameraSettings("phone", Kind.STREAM, url)], Timing(), patience=QUICK)
        ) as array:
            picture = wait_for(lambda: array.wait(0.1)).grabs[0].picture
            assert picture.size == (64, 48)
            assert picture.to_bgr().mean() == pytest.approx(120, abs=4)
            server.working = False
            problem = wait_for(lambda: [t for t in array.statuses()[0].problems if "answer" in t])[
                0
            ]
            assert "Camera phone" in problem
            assert "secret" not in problem
            server.working = True
            wait_for(lambda: array.statuses()[0].state is State.LIVE)


class Guarded(Mjpeg):
    def handle(self):
        request = b"\n".join(iter(lambda: self.rfile.readline().strip(), b""))
        if base64.b64encode(b"admin:p#a/s?s@+1") in request:
            self.send_frames()
        else:
            self.wfile.write(b'HTTP/1.0 401 No\r\nWWW-Authenticate: Basic realm="c"\r\n\r\n')


class Silent(socketserver.BaseRequestHandler):
    def handle(self):
        wait_for(lambda: not self.server.working)


def first_frame(server, login):
    url = f"http://{login}@127.0.0.1:{server.server_address[1]}/user=a&password=secret"
    with closing(stream.StreamDevice(CameraSettings("a", Kind.STREAM, url))) as device:
        device.open()
        return device.read()


def test_a_password_of_any_characters_is_sent_and_a_wrong_one_is_named_as_that():
    with serving(Guarded) as server:
        assert first_frame(server, "admin:p#a/s?s@+1").size == (64, 48)
        with pytest.raises(DeviceError, match="refuses the name or password") as refusal:
            first_frame(server, "admin:secret")
    assert "secret" not in str(refusal.value)


def test_a_time_out_is_called_one(monkeypatch):
    monkeypatch.setattr(stream, "_OPEN_S", 0.2)
    with serving(Silent) as server, pytest.raises(DeviceError, match=r"\(timed out\)"):
        first_frame(server, "a:b")


@given(
    st.text("ab1#/?@:&= é", min_size=1, max_size=9),
    st.sampled_from(["10.0.0.2", "cam.local:554", "[fe80::1]:554"]),
    st.sampled_from(["", "/live", "/user=admin&password=p@ss.word", "?token=a#b"]),
)
def test_the_host_is_found_behind_any_password_and_nothing_else_is_shown(password, host, path):
    assert public_url(f"rtsp://{host}{path}") == f"rtsp://{host}"
    url = f"rtsp://admin:x{password}@{host}{path}"
    assert public_url(url) == f"rtsp://{host}"
    login = ffmpeg_url(url).removeprefix("rtsp://").removesuffix(f"@{host}{path}")
    assert unquote(login) == f"admin:x{password}"
    assert not set(login) & set("#/?@ ")


@pytest.mark.parametrize("url", ["", "file:///etc/x", "http://", "rtsp://a:99999/", "http://a\nb"])
def test_what_is_no_address_is_refused(url):
    with pytest.raises(InputError, match="starts with rtsp://"):
        check_url(url)
