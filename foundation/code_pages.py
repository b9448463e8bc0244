# ruff: noqa: RUF001 (these are the letters of other alphabets)
"""Telling which legacy code page a text is in, from the few words that a table or a name gives.

Detectors such as charset-normalizer need whole sentences. Here each code page's reading is given a
cost, the negative logarithm of how likely its characters are, and only a clear winner is taken.
"""

import codecs
import locale
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

_MOST_WORDS, _LONGEST_WORD = 300, 200
_CLEAR_LEAD, _OWN_PAGE_LEAD, _MOST_COST_PER_BYTE = 2.5, 6.0, 6.2
_ASCII, _ODD = 3.0, 15.0

# Characters that are frequent in everyday text, in people's names, and in the names of cameras.
_HANGUL = (
    "가각간감강개객거건검게겨격결경계고공과관광교구국군권규그근글금기길김나난날남내너네년노높누는능니"
    "다단달담당대더던데도독동되된두둘뒤뒷드들등디라란람랑래러럼레려력련령로록론료루류른를름리린림립"
    "마만말망매머메면명모목몸몽무문물미민바박반발방배백버번법벽변별병보복본부북분불비사산살삼상새"
    "색생서석선설성세센소속손송수숙순슈스습승시식신실심아안않알앙앞애야약양어언엄업없었에엘여역연열"
    "영옆예오온와완왼외요용우운울움웃원월위유육윤으은을음의이인일임입있자작장재쟁저적전점접정제조종"
    "좌주준중즈증지직진질집쪽차찬참창채책처천철첫청체초총최추출충측치카캠코크키타탄태터테토통투트특"
    "티파판팔페편평포표프피필하학한할함합항해했행향허험혁현형혜호홍화확환활황회효후훈휘희히"
)
_SHARED_HAN = (
    "的一是不了在人有我他中大上下左右前后後面正背方北南西高低年月日生出子小天地心手足身名字女男文明"
    "平和主用行作同成家工度外内內部分定合相像影角室台位置重量腰胸肩臀王李林周吴吳黄黃徐朱何郭金志美"
)
_SIMPLIFIED = (
    _SHARED_HAN
    + "这个们来为说时国会对学发经长开关东门间头体机摄侧号镜边顶墙场围龄别张刘陈杨赵孙马华伟丽军视图"
)
_TRADITIONAL = (
    _SHARED_HAN
    + "這個們來為說時國會對學發經長開關東門間頭體機攝側號鏡邊頂牆場圍齡別張劉陳楊趙孫馬華偉麗軍視圖"
)
# Each alphabet from its commonest letter to its rarest.
_CYRILLIC = "оеаинтсрвлкмдпуяыьгзбчйхжшюціщэфёъїє"
_GREEK = "αοιετνηρσπκμυλςάίόέωδγχήθύφβώξζψ"
_WESTERN = "éäöüáíóñèçãàúåøßêæôâõëìòùîïûœðþýÿšž"
_CENTRAL = "áéíłęąčěřšžóőśżćńůýăşţźűňťďľöüúäâîô"
_TURKISH = "ıüşçğöâîûİ"
_BALTIC = "āēėšīųūįąžčņļęķģõäöü"
_HEBREW = "יוהלרתאמבשנעםדקחפסכגןטצזךףץ"
# What no Western language spells, but other Latin alphabets do when they are read as Western.
_NOT_WESTERN = (
    r"œ[^uidl]|ø[aáeéií]|õ(?!e)|[a-z]{2}[³¹¿]|[aou]è|[ìù][a-z]|ñ[b-df-hj-np-tv-z]"
    r"|[A-Za-z][À-ÞŠŒŽŸ][a-z]|[a-z]\xa0[a-z]"
)
_SIGNS = "°µ²³±×·–—‘’“”„«»…€£§©®™¿¡ºª\xa0"


def _double_byte(
    page: str, common: list[tuple[int, int, float]], frequent: str = ""
) -> Callable[[str], float]:
    """`common` has ranges of codes, each with the cost of one of its characters."""

    def cost(word: str) -> float:
        # An accent and the letter after it can pass for one character, inside a Latin word.
        total = 3.0 * len(re.findall(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]", word))
        total += 5.0 * bool(re.fullmatch(r"[A-Za-z]+[^\0-\x7f][a-z]*", word))
        for letter in word:
            code = letter.encode(page, "replace")
            # Only the oldest part of these pages is common, and its second bytes are all high.
            number = 0 if page in ("gbk", "cp949") and code[-1] < 0xA1 else int.from_bytes(code)
            usual = next((each for low, high, each in common if low <= number <= high), _ODD)
            total += _ASCII if letter.isascii() else 6.0 if letter in frequent else usual
        return total

    return cost


def _alphabet(letters: str, is_latin: bool, misspelt: str = "(?!)") -> Callable[[str], float]:
    def cost(word: str) -> float:
        total = 7.0 * len(re.findall(misspelt, word))
        # One letter alone is more often an accent or a sign than a word of another alphabet.
        total += 2 * (not is_latin and sum(map(str.isalpha, word)) == 1)
        is_lone = len(re.findall(r"[^\0-\x7f]", word)) == 1 and bool(re.search("[A-Za-z]", word))
        for before, letter, after in zip(f" {word}", word, f"{word[1:]} ", strict=False):
            if letter.isascii():
                total += _ASCII
            elif letter in _SIGNS:
                is_inside = before.isalpha() and after.isalpha() and letter not in "’–—·\xa0"
                total += _ODD if is_inside or not (before.isascii() or before.isalpha()) else 5.0
            elif (rank := letters.find(letter.lower())) < 0:
                total += _ODD
            elif is_latin:
                # Accents are sprinkled among plain letters, and seldom come three in a row.
                total += 3.5 + rank / 12 + 2 * (not before.isascii()) + 2 * (not after.isascii())
            else:
                is_mixed = any(c.isascii() and c.isalpha() for c in (before, after)) or is_lone
                total += 2.3 + rank / 9 + 6 * is_mixed + 0.7 * letter.isupper()
            total += 5 * (before.islower() and letter.isupper())
        return total

    return cost


def _script(name: str) -> Callable[[str], float]:
    def cost(word: str) -> float:
        own = [unicodedata.name(letter, "").startswith(name) for letter in word]
        mixed = 6 * (any(own) and bool(re.search("[A-Za-z]", word)))
        pairs = zip(word, own, strict=True)
        return mixed + sum(
            _ASCII if c.isascii() else 3.9 if is_own else _ODD for c, is_own in pairs
        )

    return cost


# Each page's usual name, what it costs to assume it at all, and what a word in it costs.
_PAGES: dict[str, tuple[str, float, Callable[[str], float]]] = {
    "cp1252": ("Windows-1252", 0, _alphabet(_WESTERN, True, _NOT_WESTERN)),
    # Spreadsheets offer these two as CSV for MS-DOS and for the Macintosh.
    "cp850": ("DOS-850", 4, _alphabet(_WESTERN, True, _NOT_WESTERN)),
    "mac-roman": ("MacRoman", 4, _alphabet(_WESTERN, True, _NOT_WESTERN)),
    "cp932": (
        "Shift-JIS",
        0,
        _double_byte(
            "cp932",
            [(0xA6, 0xDF, 5.5), (0x8140, 0x829A, 7), (0x829F, 0x8396, 5), (0x889F, 0x9872, 8)],
        ),
    ),
    "gbk": ("GBK", 1, _double_byte("gbk", [(0xA1A1, 0xA3FE, 8), (0xB0A1, 0xD7F9, 9)], _SIMPLIFIED)),
    "cp949": ("EUC-KR", 1, _double_byte("cp949", [(0xB0A1, 0xC8FE, 10)], _HANGUL)),
    "cp950": ("Big5", 2, _double_byte("cp950", [(0xA140, 0xC67E, 9.5)], _TRADITIONAL)),
    "euc_jp": (
        "EUC-JP",
        5,
        _double_byte(
            "euc_jp", [(0xA1A1, 0xA3FE, 7), (0xA4A1, 0xA5F6, 5), (0xB0A1, 0xCFD3, 8.5)], _SHARED_HAN
        ),
    ),
    "cp1251": ("Windows-1251", 1, _alphabet(_CYRILLIC, False)),
    "koi8-r": ("KOI8-R", 5, _alphabet(_CYRILLIC, False)),
    "cp866": ("DOS-866", 4, _alphabet(_CYRILLIC, False)),
    "cp1254": ("Windows-1254", 3, _alphabet(_TURKISH, True)),
    "cp1257": ("Windows-1257", 5, _alphabet(_BALTIC, True)),
    "cp1250": ("Windows-1250", 4, _alphabet(_CENTRAL, True)),
    "cp1253": ("Windows-1253", 4, _alphabet(_GREEK, False)),
    "cp1255": ("Windows-1255", 4, _alphabet(_HEBREW, False)),
    "cp1256": ("Windows-1256", 4, _script("ARABIC")),
    "cp874": ("Windows-874", 8, _script("THAI")),
}
_LATIN_PAGES = ("DOS-850", "MacRoman", *(f"Windows-{n}" for n in (1250, 1252, 1254, 1257)))


def readings(data: bytes) -> dict[str, str]:
    """The likely readings by their code pages' names, the likeliest first. One alone is certain."""
    # No page has a second byte below "@", so words can be cut apart before they are decoded.
    cut = dict.fromkeys(word for word in re.findall(rb"[\x40-\xff]+", data) if not word.isascii())
    words, own = list(cut)[:_MOST_WORDS], codecs.lookup(locale.getencoding()).name
    costs: dict[str, tuple[float, str]] = {}
    for page, (name, prior, cost_of) in _PAGES.items():
        with suppress(UnicodeError):
            text, sample = data.decode(page), [w.decode(page)[:_LONGEST_WORD] for w in words]
            cost, size = sum(map(cost_of, sample)), len("".join(sample).encode(page, "replace"))
            if cost <= _MOST_COST_PER_BYTE * size + _ODD / 2:
                cost += prior - _OWN_PAGE_LEAD * (page == own != "cp1252")
                costs[text] = min(costs.get(text, (cost, name)), (cost, name))
    ranked = sorted((cost, name, text) for text, (cost, name) in costs.items())
    if own not in (*_PAGES, "utf-8", "ascii"):
        with suppress(UnicodeError):
            text = data.decode(own)
            # This computer's own page has no costs here, and is preferred to others of its kind.
            if not ranked or len(ranked[0][2]) == len(text):
                return {own: text}
    likely = [each for each in ranked if each[0] < ranked[0][0] + _CLEAR_LEAD]
    found = {name: text for _, name, text in likely}
    # Windows-1252 is by far the commonest, so it wins a close race, unless its letters are the
    # Icelandic ones that stand where the Turkish and the Baltic ones do.
    western = likely[0][2] if likely and likely[0][1] == "Windows-1252" else None
    if western and not re.search("[ðþý]", western):
        rivals = {n: text for n, text in found.items() if n not in _LATIN_PAGES and len(words) > 1}
        return {"Windows-1252": western} | rivals
    return found
