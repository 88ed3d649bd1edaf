"""The usual names of sheets, columns and answers, in English, Polish, German, Spanish and Chinese.

Names are folded: small letters, with no accents, spaces or punctuation. Of a field's names, the earlier one wins.
"""

import unicodedata
from itertools import product

from mineplanner.files.importing.options import TableKind

_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o"})


def folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:200]).casefold().translate(_PLAIN_LETTERS)
    return "".join(filter(str.isalnum, letters))


def _words(*lines: str) -> tuple[str, ...]:
    return tuple(" ".join(lines).split())


def _pairs(firsts: tuple[str, ...], seconds: tuple[str, ...]) -> tuple[str, ...]:
    """Each of the first with each of the second, in either order: "from node", "węzeł początkowy"."""
    return tuple(name for one, other in product(firsts, seconds) for name in (one + other, other + one))


_ID = _words("id no nr num number code ref numer kod nummer numero codigo 编号 号 代码")
_NAME = _words("name label title description nazwa bezeichnung nombre 名称 名")
_HEADING = _words(
    "heading drift drive tunnel roadway airway branch edge link segment",
    "wyrobisko wyrobiska chodnik bocznica bocznicy strecke strecken zweig galeria labor tramo ramal 巷道 分支",
)
_CROSSING = _words(
    "crossing node junction point station vertex",
    "wezel wezla skrzyzowanie punkt punktu knoten kreuzung nodo cruce punto 节点 结点 点",
)
_FIRST = _words(
    "from start source begin entry origin 1",
    "od poczatek poczatkowy poczatku von anfang anfangs desde inicio inicial origen 起点 始点 起始 起 始",
)
_LAST = _words(
    "to end target finish exit destination 2",
    "do koniec koncowy konca nach bis ende ziel hasta fin final destino 终点 末点 终止 终 末",
)
_COORDINATE = _words("coordinate coord wspolrzedna koordinate coordenada 坐标")
_AXES = {
    "x": _words("x easting east rechtswert ostwert este"),
    "y": _words("y northing north hochwert nordwert norte"),
    "z": _words("z elevation elev rl altitude rzedna wysokosc hohe hoehe cota elevacion 标高 高程"),
}


def _axis(axis: str) -> tuple[str, ...]:
    return (*_AXES[axis], *_pairs((axis,), _COORDINATE))


def _end(words: tuple[str, ...], letters: str) -> tuple[str, ...]:
    nodes = _pairs(words, _CROSSING)
    return (words[0], *nodes, *_pairs(words, _ID), *(node + "id" for node in nodes), *_longer(words), *letters)


def _longer(words: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word for word in words if not word.isdigit())


_DUE = _words(
    "due duedate dueday dueby deadline finishby targetdate requiredby needdate",
    "termin terminzakonczenia terminwykonania frist fallig faellig falligkeit endtermin",
    "plazo fechalimite vencimiento fechadeentrega 截止日期 期限 完工日期 完成日期 截止",
)
_LENGTH = _words("length len distance metres meters dlugosc lange laenge longitud largo distancia 长度 长")

FIELD_NAMES: dict[TableKind, dict[str, tuple[str, ...]]] = {
    "headings": {
        "id": ("id", *_pairs(_HEADING, _ID), *_HEADING, *_ID, "lp", "序号"),
        "name": (*_NAME[:1], *_pairs(_HEADING, _NAME), *_NAME),
        "from": (*_end(_FIRST, "su"), "de"),
        "to": _end(_LAST, "tv"),
        **{f"{axis}1": _pairs(_axis(axis), _FIRST) for axis in _AXES},
        **{f"{axis}2": _pairs(_axis(axis), _LAST) for axis in _AXES},
        "length": (*_LENGTH, *_pairs(_LENGTH, _HEADING)),
        "due": _DUE,
        "not_before": _words(
            "notbefore earlieststart earliest startnotbefore niewczesniejniz nieprzed nichtvor fruhesterbeginn",
            "noantesde 最早开始 最早开工日期",
        ),
        "after": _words("after predecessors predecessor dependson poprzedniki vorganger predecesoras 紧前巷道 前置"),
        "one_way": _words("oneway jednokierunkowe einerichtung unsentido 单向"),
        "driven": _words(
            "driven existing excavated completed done wykonane wydrazone istniejace aufgefahren vorhanden",
            "excavado existente 已掘 已掘进 已完成",
        ),
        "rate_factor": _words("ratefactor wspolczynnikpostepu leistungsfaktor factordeavance 速度系数"),
        "cost_factor": _words("costfactor wspolczynnikkosztu kostenfaktor factordecosto 成本系数"),
        "machine_types": _words("machinetypes machinetype allowedtypes typymaszyn maschinentypen tiposdemaquina"),
        "machine": _words("machine maszyna maschine maquina"),
        "via": _words("via bends"),
        "notes": _words("notes note comment comments remarks uwagi bemerkung bemerkungen notas observaciones 备注"),
    },
    "crossings": {
        "id": ("id", *_pairs(_CROSSING, _ID), *_CROSSING, *_ID, "序号"),
        "name": (*_NAME[:1], *_pairs(_CROSSING, _NAME), *_NAME),
        **{axis: _axis(axis) for axis in _AXES},
        "access": _words("access isaccess shaft portal surface dostep szyb zugang schacht acceso 入口 井口"),
    },
    "machine_types": {
        "id": _words("id type machinetype name typ tipo 类型"),
        "drive_rate": _words("driverate advancerate postep vortriebsleistung avance 掘进速度"),
        "drive_cost": _words("drivecost kosztdrazenia vortriebskosten costodeavance 掘进成本"),
        "idle_cost": _words("idlecost kosztpostoju stillstandskosten costodeespera 闲置成本"),
        **{f"transport_{key}": (folded(f"transport{key}"),) for key in ("speed", "cost", "setup_time", "setup_cost")},
    },
    "machines": {
        "id": _words("id machine name maszyna maschine maquina 设备"),
        "type": _words("type machinetype typ tipo 类型"),
        "start": _words("start startsat"),
        "available_from": _words("availablefrom available dostepnaod verfugbarab disponibledesde"),
    },
    "project": {
        key: (folded(key),) for key in ("name", "currency", "idle_until", "calendar_start", "workdays", "holidays")
    },
}
ALL_FIELD_NAMES = frozenset(name for fields in FIELD_NAMES.values() for names in fields.values() for name in names)

SHEET_NAMES: dict[TableKind, tuple[str, ...]] = {
    "headings": _words("heading headings"),
    "crossings": _words("crossing crossings nodes junctions wezly knoten nodos 节点"),
    "machine_types": _words("machinetype machinetypes"),
    "machines": _words("machine machines fleet maszyny maschinen maquinas 设备"),
    "project": ("project",),
}
LAYER_NAMES = _words("layer warstwa ebene capa 图层")

YES = frozenset(_words("true yes y 1 x driven done existing tak prawda ja wahr si verdadero 是"))
NO = frozenset(_words("false no n 0 planned nie falsz nein falsch falso 否"))
TOTALS = frozenset(_words("total totals grandtotal subtotal sum razem suma ogolem summe gesamt 合计 总计 小计"))
NOTHING = frozenset(("-", "–", "—", "n/a", "na", "nan", "none", "null", "brak", "无"))

LENGTH_UNITS = {
    name: unit
    for unit, names in {
        "m": "m metre metres meter meters metry metros 米",
        "mm": "mm millimetres millimeters 毫米",
        "cm": "cm centimetres centimeters 厘米",
        "km": "km kilometres kilometers 千米 公里",
        "ft": "ft feet foot pies",
        "in": "in inch inches",
        "yd": "yd yards",
    }.items()
    for name in names.split()
}
DAY_UNITS = _words("days day d workingdays dni dzien tage tag dias dia 天")
LONGER_TIME_UNITS = _words("weeks week wk months month tygodnie miesiace wochen monate semanas meses 周 月")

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
