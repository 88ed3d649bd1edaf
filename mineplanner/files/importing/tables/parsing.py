"""Parses numbers and dates as people type them, and returns every possible reading."""

import datetime as dt
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache

from mineplanner.files.importing.options import DateOrder, DecimalSign
from mineplanner.files.importing.vocabulary import MONTH_NAMES, folded
from mineplanner.model.calendar import WEEK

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
MAX_LENGTH = 60

# Excel's day numbers for the years 2000 to 2099. As working days they would lie more than a century ahead.
EXCEL_DAYS = range(36_526, 73_051)
# A workbook in the 1904 system counts its days from this many later.
DAYS_TO_1904 = 1462
_EXCEL_DAY_0 = dt.date(1899, 12, 30)
_TIME_OF_DAY = re.compile(r"[T\s,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(Z|UTC|[-+]\d\d(:?\d\d)?)?$", re.I)
_FILLERS = frozenset(("st", "nd", "rd", "th", "of", "de", "del", "r", "年", "月", "日"))


def number_readings(text: str) -> dict[DecimalSign, float]:
    """Return the text's value under each decimal sign that can read it. "1,250" has two, and "ten" has none."""
    if len(text) > MAX_LENGTH:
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
    match = _MEASURE.fullmatch(text.translate(_NARROW).strip()) if len(text) <= MAX_LENGTH else None
    return (match["number"], f"{match['before']} {match['after']}".strip()) if match else (text, "")


@lru_cache(maxsize=4096)
def date_readings(text: str) -> Mapping[DateOrder, dt.date] | None:
    """Return the dates that the text can be, read day first and month first; None if it does not look like one."""
    if len(text) > MAX_LENGTH:
        return None
    plain = _TIME_OF_DAY.sub("", unicodedata.normalize("NFKC", text).strip())
    if re.fullmatch(r"\d\d?:\d\d:\d\d", plain):  # a time of day alone
        return None
    numbers = re.findall("[0-9]+", plain)
    words = [folded(word) for word in re.findall(r"[^\W\d_]+", plain)]
    months = [MONTH_NAMES[word] for word in words if word in MONTH_NAMES]
    if any(word not in MONTH_NAMES and word not in _FILLERS and word[:3] not in WEEK for word in words):
        return None
    if re.fullmatch("(19|20)[0-9]{6}", plain):
        numbers = [plain[:4], plain[4:6], plain[6:]]
    if len(months) == 1 and len(numbers) == 2:
        numbers.insert(1, str(months[0]))
    elif months or len(numbers) != 3:
        return None
    first, second, third = numbers
    if len(first) == 4 or "年" in words:
        return _valid_dates(dmy=(first, second, third), mdy=(first, second, third))
    return _valid_dates(dmy=(third, second, first), mdy=(third, second, first) if months else (third, first, second))


def lacks_a_part(text: str) -> str:
    """Return the part that a number would lack if it were a date, as 15.03 lacks its year, or ""."""
    if re.fullmatch(r"(0?[1-9]|1[0-2])[.,]20\d\d|20\d\d[.,]?(0[1-9]|1[0-2])", text):
        return "day"
    if re.fullmatch(r"20\d\d", text):
        return "day and month"
    return "year" if re.fullmatch(r"(0?[1-9]|[12]\d|3[01])\.(0[1-9]|1[0-2]|[1-9]\.)\.?", text) else ""


def excel_date(day_number: float) -> dt.date:
    return _EXCEL_DAY_0 + dt.timedelta(days=int(day_number))


def _valid_dates(dmy: tuple[str, str, str], mdy: tuple[str, str, str]) -> dict[DateOrder, dt.date]:
    spellings: dict[DateOrder, tuple[str, str, str]] = {"dmy": dmy, "mdy": mdy}
    dates = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError, OverflowError):
            if len(year) in (2, 4):
                dates[order] = dt.date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    return dates
