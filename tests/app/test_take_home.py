import http.client
import io
import socket
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import av
import cv2
import pytest

from app.booth.flow import Step
from app.booth.records import Terms
from app.booth.results import Results
from app.booth.take_home.links import CLIP, new_token, qr_code
from app.booth.words import movement_facts
from app.settings import Settings
from app.ui.shell.take_home import server_for
from calibration import InputError
from tests.app.booth_day import QUICK, Day

LOOPBACK = Settings(take_home_address="127.0.0.1", take_home_port=0)


def fetch(url, **headers):
    parts = urlsplit(url)
    with closing(http.client.HTTPConnection(parts.hostname, parts.port, timeout=60)) as phone:
        phone.request(
            "GET", parts.path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        answer = phone.getresponse()
        return answer.status, answer.read()


def test_a_phone_gets_its_own_clip_and_card_and_nothing_else(qapp, store, stage, until):
    day = Day(store, stage, QUICK._replace(title="<b>Open</b> day"))
    day.flow.link_hours = 2
    day.flow.rename("Zebedee")
    day.flow.advance()
    results = day.run_to(Step.REVIEW).results
    day.flow.advance()
    day.flow.close()
    visit, failures = results.visit, []
    assert "QR code" in visit.terms.notice and "2 hours" in visit.terms.notice
    assert [heading for heading, _ in movement_facts(Results.read(visit))] == [
        "Captured",
        "Liveliness",
    ]
    ended = store.begin(day.flow.event, 9, "", "asked", Terms(token=new_token(), link_until=1.0))
    (ended.keepsakes / "old").mkdir(parents=True)
    with closing(server_for(LOOPBACK, failures.append)(store)) as service, ExitStack() as stalled:
        url = service.url(visit)
        origin, parts = url.removesuffix(f"{visit.terms.token}/"), urlsplit(url)
        code = cv2.resize(qr_code(url), None, fx=6, fy=6, interpolation=cv2.INTER_NEAREST)
        assert cv2.QRCodeDetector().detectAndDecode(code)[0] == url
        until(lambda: failures or (visit.keepsakes / CLIP).exists())
        assert not failures
        for _ in range(50):
            stalled.enter_context(socket.create_connection((parts.hostname, parts.port))).send(
                b"GET /"
            )
        page = fetch(url)[1].decode()
        assert "&lt;b&gt;Open" in page and "<video" in page and "Zebedee" not in page
        assert "保存" in fetch(url, Accept_Language="fr, ja-JP;q=0.8")[1].decode()
        clip = fetch(url + CLIP)[1]
        assert fetch(url + CLIP, Range="bytes=10-19") == (206, clip[10:20])
        with av.open(io.BytesIO(clip)) as video:
            assert len(list(video.decode(video=0))) >= 15
        assert fetch(url + "card.pdf")[1].startswith(b"%PDF")
        others = ["", "x/", f"{ended.terms.token}/", f"{visit.terms.token}/..%2Fcalibration.toml"]
        assert len({fetch(origin + path) for path in others}) == 1 and fetch(origin)[0] == 404
        store.delete(visit)
        assert fetch(url)[0] == fetch(url + CLIP)[0] == 404
    store.add_keepsakes(visit, {CLIP: b"late"})
    store.sweep()
    assert not visit.folder.exists() and not ended.keepsakes.exists()


def test_it_is_off_by_default_and_says_why_it_cannot_listen(store):
    assert server_for(Settings(), print) is None
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for address, port, words in (
            ("0.0.0.0", 0, "more than one network"),
            ("booth", 0, "not a network address"),
            ("127.0.0.1", taken.getsockname()[1], "Another program"),
        ):
            with pytest.raises(InputError, match=words):
                server_for(Settings(take_home_address=address, take_home_port=port), print)(store)
