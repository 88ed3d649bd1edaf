"""Detects the encoding of a text file, and decodes it."""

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
    "cp866": "DOS 866 (Cyrillic)",
    "koi8_r": "KOI8-R (Cyrillic)",
    "cp852": "DOS 852 (Central European)",
    "cp850": "DOS 850 (Western European)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "gb18030": "GBK (simplified Chinese)",
    "big5": "Big5 (traditional Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "cp949": "EUC-KR (Korean)",
}
SAMPLE_BYTES = 100_000

_BYTE_ORDER_MARKS = (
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
    ("cp1254", "çğıi̇öşü"),
    ("cp850", "äöüß"),
    ("cp850", "áéíóúüñ"),
    ("cp852", "ąćęłńóśźż"),
)
_CYRILLIC_WORD = "[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+"
_GREEK_WORD = "[Α-ΩΆ-Ώ]?[ά-ώ]+|[Α-Ω]+"
# Of each alphabet that is not Latin, what a word looks like.
_WORDS = {"cp1251": _CYRILLIC_WORD, "cp866": _CYRILLIC_WORD, "koi8_r": _CYRILLIC_WORD, "cp1253": _GREEK_WORD}
_COMMONEST = "оеаинтсрвлкіαοιετσνηυρπκ"
# Of each encoding with two bytes to a character: the smaller one with the common characters, and the last of those.
_COMMON = {
    "gb18030": ("gb2312", b"\xf7\xfe"),
    "cp932": ("shift_jis", b"\x98\x72"),
    "big5": ("big5", b"\xc6\x7e"),
    "cp949": ("euc_kr", b"\xc8\xfe"),
}
# The same bytes often spell something in several scripts, but a word of mining in only one.
_MINING_WORDS = re.compile(
    "штрек|квершлаг|ствол|лава|уклон|сбойк|горизонт|бремсберг|штольн|выработ|камера|забой|съезд|вент|шахт|руд"
    "|στο[αά]|φρ[εέ]αρ|σ[ηή]ραγγ|[巷井硐坑矿礦掘]|[갱]",
    re.IGNORECASE,
)
_INVISIBLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")
_SIGNS = "ø°²³€£§±µ×·–—‘’“”„…ºª\xa0"


def certain_encoding(content: bytes) -> str | None:
    """Return the encoding that the bytes prove: by a byte-order mark, by their zeros, or as valid UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and others.count(0) < len(others) / 10:
            return encoding
    return "utf-8" if _decoded(content, "utf-8") is not None else None


def guess_encoding(content: bytes) -> str:
    """Return the likeliest old code page of a text."""
    return likely_encodings(content)[0]


def likely_encodings(content: bytes) -> list[str]:
    """Return the one old code page that a text is in, or, where nothing decides, those that it may be in."""
    sample = b"\n".join(line for line in content[: 50 * SAMPLE_BYTES].splitlines() if not line.isascii())
    sample = sample[:SAMPLE_BYTES].rpartition(b"\n")[0] if len(sample) > SAMPLE_BYTES else sample
    texts = {name: text for name in (*_WORDS, *_COMMON) if (text := _decoded(sample, name)) and _is_script(text, name)}
    words = {name: len(_MINING_WORDS.findall(text)) for name, text in texts.items()}
    if any(words.values()):
        return [max(words, key=words.__getitem__)]
    if alphabet := _clear_alphabet(texts):
        return [alphabet]
    as_utf8 = sample.decode("utf-8", "replace")
    if sum(not char.isascii() for char in as_utf8) >= 3 * as_utf8.count("\ufffd"):
        return ["utf-8"]  # with a stray byte, whose line is then named
    has_runs = bool(re.search(rb"[\x80-\xff]{3}", sample))
    latin = [name for name, letters in _ALPHABETS if _is_in_alphabet(_decoded(sample, name) or "", letters)]
    if latin and not (texts and has_runs):
        return latin[:1]
    if "gb18030" in texts and texts.keys().isdisjoint(_WORDS) and ("cp949" not in texts or len(texts["cp949"]) < 8):
        return ["gb18030"]
    if texts:
        return [*texts, *latin[:1]]
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=["cp1250", "cp1252", *(["cp1251", *_COMMON] if has_runs else [])]).best()
    others = [name for name in ENCODINGS if has_runs and not name.startswith("utf") and _decoded(sample, name)]
    return list(dict.fromkeys((best.encoding if best else "cp1252", *others)))


def decode_text(content: bytes, encoding: str, path: Path) -> str:
    try:
        return content.decode(encoding).removeprefix("\ufeff").rstrip("\x1a\0")
    except LookupError:
        raise InputError(f"'{encoding}' is not an encoding; the usual ones are {', '.join(ENCODINGS)}") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        cause = f"line {line} is not text in {ENCODINGS.get(encoding, encoding)}"
        raise InputError(f"{cause}; choose its encoding, or save it as UTF-8", path) from None


def clean_text(text: str) -> str:
    """Return a name without padding or control codes, and with its accents composed."""
    if text.isascii() and text.isprintable():  # as most are
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text).replace("\xa0", " ")).strip()


def _clear_alphabet(texts: dict[str, str]) -> str:
    """Return the encoding whose reading is made of its alphabet's commonest letters, or "" if that does not decide."""
    shares = {}
    for name in texts.keys() & _WORDS.keys():
        letters = re.findall("[α-ωа-яіє]", unicodedata.normalize("NFD", texts[name].lower()))
        shares[name] = sum(each in _COMMONEST for each in letters) / max(len(letters), 1) + (name == "cp1251") / 10
    best = max(shares, key=shares.__getitem__, default="")
    # A few capitals also spell a Chinese word.
    is_long = best and (texts.keys().isdisjoint(_COMMON) or re.search("[ά-ώа-я]{3}|[Α-ΩА-Я]{7}", texts[best]))
    return best if is_long and shares[best] > 0.6 else ""


def _is_in_alphabet(text: str, letters: str) -> bool:
    # A sign inside a word is a letter of another code page, as with ³ for ł.
    loose = re.sub(
        f"(?<![a-z])[{_SIGNS}](?![a-z])|(?<=m)[²³]|[–—’\xa0º°…]|(?<![a-z])[“„]|[“”](?![a-z])", "", text.lower()
    )
    return bool(text) and all(char.isascii() or char in letters for char in loose)


def _is_script(text: str, encoding: str) -> bool:
    """Return whether the text reads as this encoding's script, with no stray signs or Latin inside its words."""
    if encoding in _WORDS:
        words = [word for word in re.findall(r"[^\0-@\[-`{-\x7f№«»–—°\xa0]+", text) if not word.isascii()]
        return any(len(word) > 1 for word in words) and all(re.fullmatch(_WORDS[encoding], word) for word in words)
    foreign, (smaller, last) = [char for char in text if not char.isascii()], _COMMON[encoding]
    common = sum(len(code := char.encode(smaller, "ignore")) == 2 and code <= last for char in foreign)
    # Two accented letters in a row also make such a character, but then it stands inside a Latin word.
    in_words = re.findall(
        "[A-Za-z][^\0-\x7f][a-z]|[a-z]{2}[^\0-\x7f](?![^\0-\x7f])|(?<![^\0-\x7f])[^\0-\x7f][a-z]{2}", text
    )
    return common > 0.9 * len(foreign) and len(in_words) < len(foreign) / 3


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
