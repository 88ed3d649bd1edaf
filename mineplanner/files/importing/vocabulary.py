"""The usual words of sheets, headers and answers, in English, Polish, German, Spanish and Chinese.

Words are folded: small letters, with no accents, spaces or punctuation.
"""

import unicodedata
from itertools import product

from mineplanner.files.importing.options import TableKind

Words = tuple[str, ...]

_UNACCENTED = str.maketrans({"ł": "l", "ø": "o"})
NOTHING = frozenset(("-", "–", "—", "n/a", "na", "nan", "none", "null", "brak", "无"))

MONTH_NAMES = {
    name: number
    for number, names in enumerate(
        (
            "jan january sty styczen stycznia januar ene enero",
            "feb february lut luty lutego februar febrero",
            "mar march marzec marca marz mrz maerz marzo",
            "apr april kwi kwiecien kwietnia abr abril",
            "may maj maja mai mayo",
            "jun june cze czerwiec czerwca juni junio",
            "jul july lip lipiec lipca juli julio",
            "aug august sie sierpien sierpnia ago agosto",
            "sep sept september wrz wrzesien wrzesnia septiembre",
            "oct october paz pazdziernik pazdziernika okt oktober octubre",
            "nov november lis listopad listopada noviembre",
            "dec december gru grudzien grudnia dez dezember dic diciembre",
        ),
        start=1,
    )
    for name in names.split()
}

# The attribute in which a heading keeps the id that its drawing gave it, where that is no id for people.
SOURCE_ID = "source id"


def folded(text: str) -> str:
    """Return the text in small letters, with no accents, spaces or punctuation."""
    if text.isascii() and text.isalnum():  # as most ids are
        return text[:200].lower()
    letters = unicodedata.normalize("NFKD", text[:200]).casefold().translate(_UNACCENTED)
    return "".join(filter(str.isalnum, letters))


def words(*lines: str) -> Words:
    return tuple(" ".join(lines).split())


def pairs(firsts: Words, seconds: Words) -> Words:
    """Return each of the first with each of the second, in either order: "from node", "węzeł początkowy"."""
    return tuple(name for one, other in product(firsts, seconds) for name in (one + other, other + one))


ID = words("id no nr num number code ref numer kod nummer numero codigo 编号 号 代码")
NAME = words("name label title description nazwa bezeichnung nombre 名称 名")
HEADING = words(
    "heading drift drive tunnel roadway airway branch edge link segment",
    "wyrobisko wyrobiska chodnik bocznica bocznicy strecke strecken zweig galeria labor tramo ramal 巷道 分支",
)
CROSSING = words(
    "crossing node junction point station vertex",
    "wezel wezla skrzyzowanie punkt punktu knoten kreuzung nodo cruce punto 节点 结点 点",
)
JOB = words("job stope panel longwall milestone sciana abbau streb caseron tajeo 采场 工作面")
MACHINE = words("machine maszyna maschine maquina equipment crew rig equipo 设备")
FIRST = words(
    "from start source begin entry origin 1",
    "od poczatek poczatkowy poczatku von anfang anfangs desde inicio inicial origen 起点 始点 起始 起 始",
)
LAST = words(
    "to end target finish exit destination 2",
    "do koniec koncowy konca nach bis ende ziel hasta fin final destino 终点 末点 终止 终 末",
)
# What a mine is divided into. Such a column is filled in once for each group, and ids may start afresh in each.
GROUPS = words(
    "level seam district area zone section block orebody class category",
    "poziom poklad rejon sohle floz revier nivel sector zona 水平 中段 煤层 采区",
)


def id_names(things: Words) -> Words:
    """Return the headers that say whose id they hold, the likeliest first."""
    return ("id", *pairs(things, ID), *pairs(("unique",), ID), "uid", *things)


def label_names(things: Words) -> Words:
    return (NAME[0], *pairs(things, NAME), *NAME)


HEADING_ID_NAMES = (*id_names(HEADING), *ID)
HEADING_LABEL_NAMES = label_names(HEADING)
LAYER_NAMES = words("layer warstwa ebene capa 图层")

SHEET_NAMES: dict[TableKind, Words] = {
    "headings": words("heading headings"),
    "crossings": words("crossing crossings nodes junctions wezly knoten nodos 节点"),
    "jobs": words("job jobs stopes panels milestones"),
    "resources": words("resource resources limits"),
    "machine_types": words("machinetype machinetypes"),
    "machines": words("machine machines fleet maszyny maschinen maquinas 设备"),
    "downtime": words("downtime downtimes maintenance shutdowns outages postoje wartung mantenimiento"),
    "project": ("project",),
}
UNIT_NAMES = words("unit units uom jednostka jm einheit unidad 单位")

DONE = frozenset(words("driven done existing complete completed finished mined excavated asbuilt wykonane 已完成"))
YES = DONE | frozenset(words("true yes y 1 x tak prawda ja wahr si verdadero 是"))
NO = frozenset(words("false no n 0 planned design designed proposed new notstarted nie falsz nein falsch falso 否"))
TOTALS = frozenset(words("total totals grandtotal subtotal sum razem suma ogolem summe gesamt 合计 总计 小计"))
