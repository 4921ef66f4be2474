"""Tells whether text in a legacy code page is Western. The bytes alone never say, so this goes by alphabets."""

import re
from collections.abc import Sequence
from itertools import pairwise

from upmsp.instances.errors import InputError, brief

# The letters beyond ASCII that each language uses.
_WESTERN = ("äöüßé", "àâçèéêëîïôùûœ", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé", "äöõüšž")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_OTHERS = {
    "Windows-1250": _CENTRAL,
    "ISO-8859-2": _CENTRAL,
    "Windows-1254": ("çğıi̇öşü",),
    "Windows-1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "Windows-1251": ("а-яёіїєґ",),
    "Windows-1253": ("ά-ώ",),
    "Shift_JIS": ("ぁ-ー一-龥",),
    "GBK": ("一-龥",),
    "cp949": ("가-힣",),
    "cp850": _WESTERN,
    "Mac-Roman": _WESTERN,
}
# What other code pages look like when read as Western: words of accents, or symbols inside words but for m³.
_GARBLED = re.compile(r"(?<![A-Za-z\xc0-\xff])[\xc0-\xff]{3}|[A-Za-ln-z][£¥³¹¼¾¿][A-Za-z]|\ufffd")
_HARMLESS = re.compile(r"[€°µ±×÷§©®™–—‘’“”„…•·«»\xa0]|(?<=m)[²³]|(?<![^\W\d])[£¥½¼¾Øø¿¡](?![^\W\d])|(?<=[nN\d])[ºª]")
_WORDS = re.compile(r"[^\x00-@\[-`{-\x7f]+")


def as_western(content: bytes) -> tuple[str, str]:
    """The text as Windows-1252, and a word to judge that by. It is refused if another code page fits better."""
    text, as_utf8 = content.decode("cp1252", "replace"), content.decode(errors="replace")
    if len(content) - len(as_utf8) > as_utf8.count("\ufffd"):
        line = as_utf8.count("\n", 0, as_utf8.index("\ufffd")) + 1
        raise InputError(f"line {line} has a letter in another encoding than the rest; retype it, and save as UTF-8")
    sample = content[max(0, _first_odd(content) - 100) :][:100_000].rpartition(b"\n")[0] or content[:100_000]
    western = sample.decode("cp1252", "replace")
    if _GARBLED.search(text) or not _fits(western, _WESTERN):
        readings = {name: sample.decode(name, "replace") for name in _OTHERS}
        likely = [name for name, reading in readings.items() if _fits(reading, _OTHERS[name])]
        # A plant's names may mix languages, so a code page fits also if Western letters do not.
        if not _fits(western, ["".join(_WESTERN) + "ðþýÿ"]) or _GARBLED.search(text):
            likely += [
                name for name in _OTHERS if _fits(readings[name], ["".join(_OTHERS[name])]) and name not in likely
            ]
        if likely := [name for name in likely if readings[name] != western]:
            guesses = " or ".join(f"{name} ({brief(_odd_word(readings[name]))})" for name in likely[:3])
            raise InputError(f"the encoding is not UTF-8, and seems to be {guesses}; save the file as UTF-8")
        if odd := _GARBLED.search(text):
            line = text.count("\n", 0, odd.start()) + 1
            raise InputError(f"the encoding of line {line} is neither UTF-8 nor Windows-1252; save the file as UTF-8")
    return text, _odd_word(western)


def _fits(text: str, alphabets: Sequence[str]) -> bool:
    """Whether every word could be of one language."""
    words = [word for word in _WORDS.findall(_HARMLESS.sub(" ", text)) if not word.isascii()]
    if any(a.islower() and b.isupper() and not b.isascii() for word in words for a, b in pairwise(word)):
        return False
    joined = " ".join(words).lower()
    # Latin letters do not stand in the words of other scripts.
    patterns = (f"[ {letters}]+" if "-" in letters else f"[ a-z{letters}]+" for letters in alphabets)
    return any(re.fullmatch(pattern, joined or " ") for pattern in patterns)


def _first_odd(content: bytes) -> int:
    return match.start() if (match := re.search(rb"[\x80-\xff]", content)) else 0


def _odd_word(text: str) -> str:
    return next((word for word in _WORDS.findall(text) if not word.isascii()), "")
