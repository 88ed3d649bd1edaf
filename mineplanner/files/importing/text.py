"""Text from bytes, in whichever encoding it was saved."""

import codecs
import re
import unicodedata
from pathlib import Path

from mineplanner.model.problems import InputError

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1250": "Windows-1250 (Central European)",
    "cp1252": "Windows-1252 (Western European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "gb18030": "GBK (simplified Chinese)",
    "big5": "Big5 (traditional Chinese)",
    "cp932": "Shift JIS (Japanese)",
}
SAMPLE_BYTES = 100_000

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A table has too few words for statistics, but all its letters come from one language's alphabet.
_ALPHABETS = (
    ("cp1252", "äöüß"),
    ("cp1252", "áéíóúüñ¿¡"),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1252", "àâçéèêëîïôùûüœ"),
    ("cp1252", "áàâãçéêíóôõú"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýž"),
    ("cp1252", "åäöæøé"),
    ("cp1250", "áéíóöőúüű"),
)
_UNSEEN = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")
_SIGNS = "°²³€£§±µ×·–—‘’“”„…ºª\xa0"


def marked_encoding(content: bytes) -> str | None:
    """The encoding that the bytes themselves prove."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and others.count(0) < len(others) / 10:
            return encoding
    return "utf-8" if _decoded(content, "utf-8") is not None else None


def guess_encoding(content: bytes) -> str:
    """Of text in an old code page."""
    sample = b"\n".join(line for line in content[: 50 * SAMPLE_BYTES].splitlines() if not line.isascii())
    sample = sample[:SAMPLE_BYTES].rpartition(b"\n")[0] if len(sample) > SAMPLE_BYTES else sample
    if _is_cyrillic(sample):
        return "cp1251"
    if _is_chinese(sample):
        return "gb18030"
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(not char.isascii() for char in as_utf8) >= 3 * as_utf8.count("\ufffd"):
        return "utf-8"  # with a stray byte, whose line is then named
    for encoding, letters in _ALPHABETS:
        text = (_decoded(sample, encoding) or "").lower()
        # A sign inside a word is a letter of another code page, as with ³ for ł.
        loose = re.sub(f"(?<![a-z])[{_SIGNS}](?![a-z])|(?<=m)[²³]|[–—’\xa0º°“”„…]", "", text)
        if text and all(char.isascii() or char in letters for char in loose):
            return encoding
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=[name for name in ENCODINGS if not name.startswith("utf")]).best()
    return best.encoding if best else "cp1252"


def decode_text(content: bytes, encoding: str, path: Path) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff").rstrip("\x1a\0")
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding; the usual ones are {', '.join(ENCODINGS)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"line {line} is not text in {ENCODINGS.get(encoding, encoding)}"
        raise InputError(f"{cause}; choose its encoding, or save it as UTF-8", path) from None


def tidy(text: str) -> str:
    """A name without what cannot be seen: padding, control codes, and accents that are stored apart."""
    return unicodedata.normalize("NFC", _UNSEEN.sub("", text).replace("\xa0", " ")).strip()


def _is_cyrillic(sample: bytes) -> bool:
    """Words of even length also read as Chinese. But Chinese read as Cyrillic has signs and capitals inside words."""
    text = _decoded(sample, "cp1251") or ""
    words = [word for word in re.findall(r"[^\0-@\[-`{-\x7f№«»–—\xa0]+", text) if not word.isascii()]
    is_word = re.compile("[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+").fullmatch
    return bool(re.search("[а-я]{3}", text)) and all(map(is_word, words))


def _is_chinese(sample: bytes) -> bool:
    """Two accented letters in a row also make a Chinese character, but then it stands inside a Latin word."""
    text = _decoded(sample, "gb18030") or ""
    foreign = [char for char in text if not char.isascii()]
    common = sum(bool(char.encode("gb2312", "ignore")) for char in foreign)
    in_words = len(
        re.findall("[A-Za-z][^\0-\x7f][a-z]|[a-z]{2}[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f][a-z]{2}", text)
    )
    return common > 0.9 * len(foreign) and in_words < len(foreign) / 3


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
