"""Numbers as people type them."""

import re
import unicodedata

from mineplanner.files.importing.table_options import DecimalSign

_SPACED_GROUPS = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SPELLINGS: dict[DecimalSign, re.Pattern[str]] = {
    "point": re.compile(r"[-+]?(?:(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII),
    "comma": re.compile(r"[-+]?(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][-+]?\d+)?", re.ASCII),
}
# Most cells are like this. With three decimals, the point could also part the thousands.
_PLAIN_DECIMAL = re.compile(r"-?\d+\.(?:\d\d?|\d{4,})", re.ASCII)
_MEASURE = re.compile(
    r"(?P<before>[^\d.,(+−'<>~≈-]*?)\s*(?P<number>'?[-+−(]?[.,]?\d(?:[\d.,'’\s]*\d)?[.,]?(?:[eE][-+]?\d+)?\)?)"
    r"\s*(?P<after>(?:[^\d\s.,:/+−-].*|/\s*[^\d\s].*)?)"
)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # from the full-width forms of East Asia
LONGEST = 60


def number_readings(text: str) -> dict[DecimalSign, float]:
    """What the text means under each decimal sign that can read it. "1,250" has two meanings, and "ten" has none."""
    if len(text) > LONGEST:
        return {}
    if _PLAIN_DECIMAL.fullmatch(text):
        return {"point": float(text)}
    plain = unicodedata.normalize("NFKC", text).strip().removeprefix("'").replace("−", "-")
    plain, groups = _SPACED_GROUPS.subn("", plain)
    if re.fullmatch(r"\([\d.,]+\)", plain):  # an accountant's minus
        plain = f"-{plain[1:-1]}"
    readings: dict[DecimalSign, float] = {}
    if _SPELLINGS["point"].fullmatch(plain) and not (groups and "," in plain):
        readings["point"] = float(plain.replace(",", ""))
    if _SPELLINGS["comma"].fullmatch(plain) and not (groups and "." in plain):
        readings["comma"] = float(plain.replace(".", "").replace(",", "."))
    return readings


def split_unit(text: str) -> tuple[str, str]:
    """Return the number, and what stands around it, as in "120 m" and "$2,500 per day"."""
    match = _MEASURE.fullmatch(text.translate(_NARROW).strip()) if len(text) <= LONGEST else None
    return (match["number"], f"{match['before']} {match['after']}".strip()) if match else (text, "")
