# ruff: noqa: RUF001
from contextlib import suppress

import pytest

from foundation.errors import InputError
from foundation.files import read_text

NAMES = {
    "cp932": [
        "正面 側面",
        "カメラ1 カメラ2",
        "左 右",
        "ｶﾒﾗ1 ｶﾒﾗ2",
        "山田太郎",
        "表 ソファ側",
        "まえ よこ",
    ],
    "gbk": ["正面 侧面", "摄像机1 摄像机2", "左 右", "前 后", "相机一 相机二", "张伟 王芳"],
    "cp949": ["정면 측면", "카메라1 카메라2", "왼쪽 오른쪽", "앞 뒤 옆", "김민수"],
    "cp950": ["正面 側面", "攝影機1 攝影機2", "左邊 右邊"],
    "euc_jp": ["カメラ1 カメラ2"],
    "cp1251": ["камера1 камера2", "Спереди Сбоку", "левая правая", "Иван Петров", "фронт бок"],
    "cp1252": [
        "caméra",
        "Süd Tür",
        "Größe",
        "José Muñoz",
        "Ångström",
        "it’s 5° – ok",
        "côté façade",
        "Kamera_ü",
        "N°1",
        "à gauche",
    ],
    "cp1250": ["Łukasz Wałęsa"],
    "cp866": ["Камера1 Камера2", "лево право"],
    "mac-roman": ["caméra derrière"],
    "iso2022_jp": ["正面 側面"],
    "cp1253": ["μπροστά κάμερα αριστερά"],
}


def saved(tmp_path, text, page):
    (path := tmp_path / "a.toml").write_bytes(text.encode(page))
    return path


@pytest.mark.parametrize(("page", "names"), [(p, n) for p, own in NAMES.items() for n in own])
def test_a_few_names_in_a_legacy_code_page_are_read(tmp_path, page, names):
    text = "".join(f'name = "{name}"\n' for name in names.split())
    assert read_text(saved(tmp_path, text, page), 1) == text


def test_what_could_be_several_pages_is_refused_unless_it_is_a_comment(tmp_path):
    with pytest.raises(InputError, match=r"whether it is in .*GBK.*Save it as UTF-8"):
        read_text(saved(tmp_path, 'name = "藏"', "gbk"), 1)
    assert read_text(saved(tmp_path, "fps = 25 # 藏", "gbk"), 1).startswith("fps = 25 #")


@pytest.mark.parametrize(
    ("page", "names"),
    [("cp1250", "kamera_tył"), ("cp1250", "Dvořák"), ("cp1254", "sağ kapı"), ("cp1251", "А Б В Г")],
)
def test_a_name_that_could_pass_for_a_western_one_is_never_garbled(tmp_path, page, names):
    with suppress(InputError):
        assert read_text(saved(tmp_path, names, page), 1) == names


def test_this_computer_s_own_page_settles_a_doubt(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp936")
    assert read_text(saved(tmp_path, "藏", "gbk"), 1) == "藏"


def test_a_japanese_computer_still_reads_a_russian_file(tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getencoding", lambda: "cp932")
    assert read_text(saved(tmp_path, "камера слева!", "cp1251"), 1) == "камера слева!"
