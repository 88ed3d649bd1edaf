"""Parses units as people write them in headers and cells: feet, m/month, k$/m, per cent."""

import difflib
import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

from mineplanner.files.importing.options import LENGTH_UNITS
from mineplanner.files.importing.vocabulary import folded, words

# A term of no dimension is a bare multiplier, as in "cost ('000)".
Dimension = Literal["length", "time", "money", "ratio", "angle", ""]
# Gives the working days in an hour, a shift, a week or the like, which only the user or the calendar knows.
DaysIn = Callable[[str], float]

WEEKS_IN = {"calendar day": 1 / 7, "week": 1.0, "month": 365.25 / 84, "quarter": 365.25 / 28, "year": 365.25 / 7}
HOURS_IN = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1.0}
MAX_LENGTH = 80


class Term(NamedTuple):
    """One side of a unit, such as "thousand dollars" or "month"."""

    dimension: Dimension
    name: str = ""
    times: float = 1.0

    @property
    def is_plain(self) -> bool:
        return self.times == 1 and (self.name in ("", "m", "day") or self.dimension == "money")

    def size(self, days_in: DaysIn) -> float:
        """Return the term in metres, working days or money, or as a plain ratio."""
        if self.dimension == "length":
            return self.times * LENGTH_UNITS[self.name].metres
        if self.dimension == "time" and self.name != "day":
            return self.times * days_in(self.name)
        return self.times * {"%": 0.01, "‰": 0.001}.get(self.name, 1.0)


class Quantity(NamedTuple):
    """What a field measures. The first of the `usual` units is the project's own."""

    amount: Dimension
    per: Dimension
    usual: tuple[str, ...]


class Unit(NamedTuple):
    """An amount, perhaps per something. The part that is not stated is in the project's own unit."""

    amount: Term = Term("")
    per: Term = Term("")

    @property
    def currency(self) -> str:
        return self.amount.name if self.amount.dimension == "money" else ""

    @property
    def is_plain(self) -> bool:
        """Whether it is the project's own: of metres, working days and money."""
        return self.amount.is_plain and self.per.is_plain

    def fits(self, quantity: Quantity) -> bool:
        return self.amount.dimension in ("", quantity.amount) and self.per.dimension in ("", quantity.per)

    def states(self, quantity: Quantity) -> bool:
        """Return whether it can measure nothing but this quantity, as with $/m or "per metre" for a price."""
        return self.fits(quantity) and bool((self.per if quantity.per else self.amount).dimension)

    def over(self, other: "Unit") -> "Unit":
        """Return this unit, with what it leaves unsaid taken from the other."""
        return Unit(_term_over(self.amount, other.amount), _term_over(self.per, other.per))

    def convert(self, value: float, days_in: DaysIn) -> float:
        if self.is_plain:
            return value
        factor = self.amount.size(days_in) / self.per.size(days_in)
        return value if factor == 1 else float(f"{value * factor:.14g}")


LENGTH = Quantity("length", "", ("m", "ft", "yd", "km", "cm", "mm"))
TIME = Quantity("time", "", ("days", "calendar days", "weeks", "months", "hours", "shifts"))
RATE = Quantity("length", "time", ("m/day", "m/shift", "m/hour", "m/week", "m/month", "m/year", "ft/day", "ft/month"))
MONEY = Quantity("money", "", ("money", "thousands", "millions"))
PRICE = Quantity("money", "length", ("per m", "thousands per m", "per ft", "per km"))
DAILY_COST = Quantity("money", "time", ("per day", "thousands per day", "per hour", "per shift", "per month"))
RATIO = Quantity("ratio", "", ("ratio", "%"))
GRADIENT = Quantity("ratio", "", ("%", "degrees", "‰"))

_SPELLINGS: dict[Dimension, dict[str, str]] = {
    "length": {
        "m": "m metre metres meter meters metry metrow metro metros mb lm lfm lfdm mtr mtrs mrl masl me mn м 米",
        "mm": "mm millimetres millimeters 毫米",
        "cm": "cm centimetres centimeters 厘米",
        "dm": "dm",
        "km": "km kilometre kilometres kilometer kilometers км 千米 公里",
        "ft": "ft feet foot footage pies stopy fuss 英尺",
        "us-ft": "usft ftus",
        "in": "inch inches",
        "yd": "yd yds yard yards",
        "mi": "mi mile miles",
    },
    "time": {
        "second": "sec second seconds",
        "minute": "min mins minute minutes",
        "hour": "h hr hrs hour hours godz godzine godziny std stunde stunden hora horas ч 小时",
        "shift": "shift shifts zmiana zmiane zmiany zm schicht schichten turno turnos guardia смена смену 班",
        "day": "d day days dy wd workday workdays dni dzien doba dobe dob tag tage tagen dia dias сут сутки 天 日",
        "calendar day": "calendarday calendardays ed eday edays kalendertag kalendertage",
        "week": "w wk wks week weeks tydzien tygodnie tydz woche wochen semana semanas 周",
        "month": "mo mos mon mons mth mths month months miesiac miesiace mies monat monate mes meses мес месяц 月",
        "quarter": "qtr quarter quarters kwartal quartal trimestre 季度",
        "year": "yr yrs year years annum rok lata jahr jahre ano anos год 年",
    },
    "money": {
        "": "money currency",
        "$": "$ dollar dollars",
        "¥": "¥",
        "EUR": "€ eur euro euros",
        "GBP": "£ gbp",
        "USD": "usd us$",
        "AUD": "aud a$ au$",
        "CAD": "cad c$ ca$",
        "BRL": "brl r$",
        "PLN": "pln zl",
        "ZAR": "zar r rand",
        "CNY": "cny rmb yuan 元",
        "RUB": "rub ₽ руб",
        "INR": "inr ₹ rs",
        "CZK": "czk kc",
        **{code.upper(): code for code in words("ars bwp chf clp cop dkk ghs idr jpy kzt mnt mxn nok nzd pen sek")},
        **{code.upper(): code for code in words("try uah vnd zmw")},
    },
    "ratio": {"%": "% percent pct procent prozent porcentaje", "‰": "‰ permille promil", "": "ratio"},
    "angle": {"degree": "° deg degree degrees stopnie grad grados 度"},
}
_TERMS = {
    spelling: Term(dimension, name)
    for dimension, names in _SPELLINGS.items()
    for name, spellings in names.items()
    for spelling in spellings.split()
}
# Letters that are a time only after a stroke, as in m/s and m/a.
_PER_TERMS = {"s": Term("time", "second"), "a": Term("time", "year"), "y": Term("time", "year")}
_MULTIPLIERS = {
    **dict.fromkeys(words("k thousand thousands 000 000s tys tsd tausend тыс 千"), 1e3),
    **dict.fromkeys(words("million millions mln mio millones млн 百万"), 1e6),
    "万": 1e4,
}
_DOLLARS = ("USD", "AUD", "CAD", "NZD", "CLP", "MXN", "ARS", "COP")
_PER = frozenset(words("/ per pro je na por al 每"))
_PERIODIC = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "annual": "year"}
# Words beside a unit that change nothing.
_FILLERS = frozenset(
    words(
        "in en of or x l working work robocze date dates data datum fecha from since start optional required",
        "planned plan design designed approx approximate estimated est avg average net total lin linear lineal 2d 3d",
        "asl amsl rl npm nn nhn msnm elevation grid local mine utm mga wgs gda zone heading drive advance rock",
    )
)
# Words that change the meaning of a number, in a way that is not known here.
_UNKNOWN_UNITS = words(
    "chain fathom fath fms furlong rod link pole perch vara sazhen lachter klafter kft imperial",
    "calendar fortnight period cycle round blast ton tonne cent hundred lakh crore billion",
)
_PHRASES = {
    r"\bper ?cent\b": "%",
    r"\bcal(endar|\.)? ?(days?)\b": "calendarday",
    r"\bus[ -](survey[ -])?f(ee|oo)?t\b": "usft",
    r"\b(m|ft)p([dwh])\b": r"\1/\2",
    r"[ ·.*]([^\W\d]+)\^?[-−]1$": r"/\1",
    r"\b(utm|mga|wgs|gda|zone) ?\d+\w?\b|\bn\.p\.m\b|\ba\.s\.l\b|\bu\.? ?nh?n\b": " ",
    r"^in$": "inch",
    r"^['′’]$": "ft",
    r"\bt€": "k€",
    r"(万|千)元": r"\1 元",
}
_TOKEN = re.compile(r"(?:\b(?:us|au|ca|a|c|r))?\$|[23]d\b|000s|\d+(?:[.,]\d+)?|每|[^\W\d_每]+|[^\s\w.,;:'’*×()\[\]-]")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """Return the unit that the text states, which is empty if it states none; or None if a word is not understood."""
    if len(text) > MAX_LENGTH:
        return None
    plain = "".join(each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    plain = plain.casefold().replace("_", " ").strip()
    for phrase, replacement in _PHRASES.items():
        plain = re.sub(phrase, replacement, plain)
    sides: list[list[str]] = [[]]
    for token in (folded(each) if each.isalpha() else each for each in _TOKEN.findall(plain)):
        if token in _PER:
            sides.append([])
        elif token in _PERIODIC:
            return _joined(parse_unit(plain.replace(token, " ")), Unit(per=Term("time", _PERIODIC[token])))
        elif token not in _FILLERS:
            sides[-1].append(token)
    amount, per = _term(sides[0], {}), _term(sides[-1] if len(sides) > 1 else [], _PER_TERMS)
    if amount is None or per is None or len(sides) > 2 or (len(sides) == 2 and not per.dimension):
        return None
    return Unit(amount, per)


def parse_units(texts: tuple[str, ...]) -> Unit | None:
    """Return the one unit that several texts state together, as with "per metre" and "k$"."""
    unit: Unit | None = Unit()
    for text in texts:
        unit = _joined(unit, parse_unit(text))
    return unit


def without_asides(text: str) -> str:
    """Return the text without the words that are nothing like a unit, such as "horizontal" in "m, horizontal"."""

    def kept(word: re.Match[str]) -> str:
        is_like_a_unit = difflib.get_close_matches(folded(word[0]), (*_TERMS, *_MULTIPLIERS, *_UNKNOWN_UNITS), 1, 0.85)
        return word[0] if is_like_a_unit or parse_unit(word[0]) or folded(word[0]) in _PER else " "

    return re.sub(r"[^\W\d_]{3,}", kept, text) if len(text) <= MAX_LENGTH else text


def is_same_currency(one: str, other: str) -> bool:
    """Return whether two labels may mean one currency, as $ and AUD may. An unknown label may mean any."""
    first, second = (unit.currency if (unit := parse_unit(each)) else "" for each in (one, other))
    signs = {"$": _DOLLARS, "¥": ("CNY", "JPY")}
    return not (first and second) or first in (second, *signs.get(second, ())) or second in signs.get(first, ())


def _joined(one: Unit | None, other: Unit | None) -> Unit | None:
    if one is None or other is None:
        return None
    clash = any(a.dimension and b.dimension and a[:2] != b[:2] for a, b in zip(one, other, strict=True))
    return None if clash else one.over(other)


def _term_over(term: Term, other: Term) -> Term:
    if term.dimension and term.dimension != "money" and other.dimension:
        return term
    named = term if term.dimension else other
    return named._replace(times=other.times if term.times == 1 else term.times)


def _term(tokens: list[str], also: dict[str, Term]) -> Term | None:
    terms, times = [], 1.0
    for token in tokens:
        if term := _TERMS.get(token) or also.get(token) or _prefixed_money(token):
            terms.append(term)
        elif token in _MULTIPLIERS:
            times *= _MULTIPLIERS[token]
        elif re.fullmatch("10+|1[.,]000|1", token):
            times *= float(re.sub("[.,]", "", token))
        else:
            return None
    if len(terms) == 2 and Term("length", "m") in terms and any(each.dimension == "money" for each in terms):
        terms.remove(Term("length", "m"))  # $M
        times *= 1e6
    if len(set(terms)) > 1:
        return None
    return terms[0]._replace(times=terms[0].times * times) if terms else Term("", "", times)


def _prefixed_money(token: str) -> Term | None:
    """Return the term for a currency with a multiplier before it, as in kEUR, TEUR and MUSD."""
    term, times = _TERMS.get(token[1:]), {"k": 1e3, "t": 1e3, "m": 1e6}.get(token[0])
    return term._replace(times=times) if term and times and term.dimension == "money" and len(token) > 2 else None
