"""The fields that each kind of table may hold: how a cell is read, what it measures, and the usual headers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from mineplanner.files.importing.table_options import TableKind
from mineplanner.files.importing.tables import vocabulary
from mineplanner.files.importing.tables.cells import CellReader as Read
from mineplanner.files.importing.tables.sheets import Cell
from mineplanner.files.importing.tables.units import (
    DAILY_COST,
    GRADIENT,
    LENGTH,
    MONEY,
    PRICE,
    RATE,
    RATIO,
    TIME,
    Quantity,
)
from mineplanner.files.importing.tables.vocabulary import (
    CROSSING,
    FIRST,
    HEADING,
    ID,
    JOB,
    LAST,
    MACHINE,
    Words,
    id_names,
    label_names,
    pairs,
    words,
)

# A plan is never imported into a project, so the user is not offered that kind.
Kind = TableKind | Literal["plan"]


@dataclass(frozen=True)
class Field:
    """Of its `names`, the earlier one wins. A `weak` name counts only where the column's unit or cells bear it out."""

    read: Callable[[Read, Cell], Any]
    names: Words
    quantity: Quantity | None = None
    weak: Words = ()

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {name: rank for rank, name in enumerate(dict.fromkeys((*self.names, *self.weak)))}


_COORDINATE = words("coordinate coord wspolrzedna koordinate coordenada 坐标")
_AXES = {
    "x": words("x easting east rechtswert ostwert este"),
    "y": words("y northing north hochwert nordwert norte"),
    "z": words("z elevation elev rl altitude rzedna wysokosc hohe hoehe cota elevacion 标高 高程"),
}
_PLANNED = words("planned design designed estimated")
_DATE = words("date day time")
_DUE = words(
    "due duedate dueday dueby deadline finishby targetdate requiredby needdate neededby requireddate completeby",
    "finishnolaterthan termin terminzakonczenia terminwykonania frist fallig faellig falligkeit endtermin",
    "plazo fechalimite vencimiento fechadeentrega 截止日期 期限 完工日期 完成日期 截止",
)
_LENGTH = words("length len distance metres meters dlugosc lange laenge longitud largo distancia 长度 长")
_RATE = words("driverate advancerate developmentrate")
_ORDER = words("order sequence seq sequenceno position kolejnosc reihenfolge orden secuencia 顺序")


def _axis(axis: str) -> Words:
    return (*_AXES[axis], *pairs((axis,), _COORDINATE))


def _end(sides: Words, letters: str) -> Words:
    nodes = pairs(sides, CROSSING)
    plain = (word for word in sides if not word.isdigit())
    return (sides[0], *nodes, *pairs(sides, ID), *(node + "id" for node in nodes), *plain, *letters)


def _when(sides: Words) -> Words:
    plain = tuple(word for word in sides if not word.isdigit())
    return (*plain, *pairs(plain, _DATE), *pairs(_PLANNED, plain), *pairs(_PLANNED, pairs(plain, _DATE)))


_WORK = {
    "due": Field(Read.moment, _DUE, TIME),
    "late_cost": Field(Read.money, words("latecost costofdelay delaycost latepenalty"), DAILY_COST, ("penalty",)),
    "not_before": Field(
        Read.moment,
        words(
            "notbefore earlieststart earliest startnotbefore startnoearlierthan niewczesniejniz nieprzed nichtvor",
            "fruhesterbeginn noantesde 最早开始 最早开工日期",
        ),
        TIME,
    ),
    "after": Field(
        Read.ids,
        words(
            "after predecessors predecessor dependson dependencies startsafter precededby poprzedniki vorganger",
            "predecesoras 紧前巷道 前置 after1 predecessor1",
        ),
    ),
    "lags": Field(Read.lags, words("lags lag"), TIME),
    "uses": Field(Read.uses, ("uses",)),
    "attributes": Field(Read.attributes, ("attributes",)),
    "notes": Field(
        Read.text, words("notes note comment comments remarks uwagi bemerkung bemerkungen notas observaciones 备注")
    ),
}
_DONE = words(
    "driven existing excavated completed done wykonane wydrazone istniejace aufgefahren vorhanden",
    "excavado existente 已掘 已掘进 已完成",
)

FIELDS: dict[Kind, dict[str, Field]] = {
    "headings": {
        "id": Field(Read.id, id_names(HEADING), weak=(*ID, "lp", "序号")),
        "name": Field(Read.text, label_names(HEADING)),
        "from": Field(Read.id, (*_end(FIRST, "su"), "de")),
        "to": Field(Read.id, _end(LAST, "tv")),
        **{f"{axis}1": Field(Read.coordinate, pairs(_axis(axis), FIRST), LENGTH) for axis in _AXES},
        **{f"{axis}2": Field(Read.coordinate, pairs(_axis(axis), LAST), LENGTH) for axis in _AXES},
        "length": Field(Read.length, (*_LENGTH, *pairs(_LENGTH, (*HEADING, *_PLANNED)), "feet", "footage"), LENGTH),
        **_WORK,
        "one_way": Field(Read.flag, words("oneway jednokierunkowe einerichtung unsentido 单向")),
        "driven": Field(Read.flag, _DONE, weak=words("status state stan estado 状态")),
        "rate_factor": Field(
            Read.factor, words("ratefactor wspolczynnikpostepu leistungsfaktor factordeavance 速度系数"), RATIO
        ),
        "cost_factor": Field(
            Read.factor, words("costfactor wspolczynnikkosztu kostenfaktor factordecosto 成本系数"), RATIO
        ),
        "machine_types": Field(
            Read.ids, words("machinetypes machinetype allowedtypes typymaszyn maschinentypen tiposdemaquina")
        ),
        "machine": Field(Read.id, words("machine maszyna maschine maquina")),
        "closed_to": Field(Read.ids, ("closedto",)),
        "roadway": Field(Read.text, ("roadway",)),
        "line": Field(Read.line, words("wkt wktgeom geometry geom"), LENGTH),
        "via": Field(Read.points, words("via bends"), LENGTH),
    },
    "crossings": {
        "id": Field(Read.id, id_names(CROSSING), weak=(*ID, "序号")),
        "name": Field(Read.text, label_names(CROSSING)),
        **{axis: Field(Read.coordinate, _axis(axis), LENGTH) for axis in _AXES},
        "depth": Field(Read.coordinate, words("depth glebokosc teufe profundidad 深度"), LENGTH),
        "access": Field(
            Read.flag, words("access isaccess shaft portal surface dostep szyb zugang schacht acceso 入口 井口")
        ),
    },
    "points": {
        "string": Field(
            Read.id,
            (*id_names(words("string polyline line object entity"))[1:], "pvalue", "handle", *id_names(HEADING)),
        ),
        "name": Field(Read.text, label_names(words("string polyline line object heading"))),
        "layer": Field(Read.text, (*vocabulary.LAYER_NAMES, "layername")),
        "order": Field(Read.number, (*id_names(words("point vertex pt"))[1:], "ptn", "index", "vertexindex", *_ORDER)),
        **{axis: Field(Read.coordinate, (*_axis(axis), f"{axis}p", f"{axis}pt"), LENGTH) for axis in _AXES},
    },
    "jobs": {
        "id": Field(Read.id, id_names((*JOB, "activity", "task")), weak=ID),
        "name": Field(Read.text, label_names((*JOB, "activity", "task"))),
        "days": Field(Read.days, words("days duration czastrwania dauer duracion 工期"), TIME, ("",)),
        "at": Field(Read.id, ("at", *CROSSING)),
        **_WORK,
        "done": Field(Read.flag, ("done", *_DONE), weak=("status",)),
    },
    "resources": {
        "id": Field(Read.id, (*id_names(("resource",)), "name")),
        "unit": Field(Read.text, vocabulary.UNIT_NAMES),
        "capacity": Field(Read.amount, words("capacity limit max maximum")),
        "per_day": Field(Read.flag, ("perday",)),
        "changes": Field(Read.changes, ("changes",)),
    },
    "machine_types": {
        "id": Field(Read.id, (*words("id type machinetype equipmenttype name typ tipo 类型"), *MACHINE)),
        "drive_rate": Field(
            Read.positive,
            (*_RATE, *pairs((*_PLANNED, "average"), _RATE), *words("postep vortriebsleistung avance 掘进速度")),
            RATE,
            (*words("advance rate metres meters feet"), ""),
        ),
        "drive_cost": Field(
            Read.money,
            words("drivecost drivingcost developmentcost kosztdrazenia vortriebskosten costodeavance 掘进成本"),
            PRICE,
            (*words("cost unitcost price koszt kosten costo"), ""),
        ),
        "idle_cost": Field(
            Read.money,
            words("idlecost standbycost standingcost kosztpostoju stillstandskosten costodeespera 闲置成本"),
            DAILY_COST,
            words("idle standby standing standbyrate"),
        ),
        "transport_speed": Field(Read.positive, words("transportspeed trammingspeed"), RATE),
        "transport_cost": Field(Read.money, ("transportcost",), PRICE),
        "transport_setup_time": Field(Read.days, words("transportsetuptime setuptime"), TIME),
        "transport_setup_cost": Field(Read.money, words("transportsetupcost setupcost"), MONEY),
        "sharing_faces": Field(Read.faces, words("sharingfaces faces")),
        "sharing_rate": Field(Read.positive, words("sharingrate sharedrate"), RATE),
        "max_gradient": Field(Read.percent, words("maxgradient maximumgradient maxgrade maxslope"), GRADIENT),
        "count": Field(Read.count, words("count quantity qty numberofmachines liczba anzahl cantidad 数量")),
    },
    "machines": {
        "id": Field(Read.id, ("id", "machine", "name", *id_names(MACHINE))),
        "type": Field(Read.id, words("type machinetype equipmenttype typ tipo 类型")),
        "start": Field(Read.id, words("start startsat")),
        "available_from": Field(
            Read.moment, words("availablefrom available dostepnaod verfugbarab disponibledesde"), TIME
        ),
        "available_until": Field(
            Read.moment, words("availableuntil availableto dostepnado verfugbarbis disponiblehasta"), TIME
        ),
    },
    "downtime": {
        "machine": Field(Read.id, (*MACHINE, *id_names(MACHINE))),
        "from": Field(Read.moment, _when(FIRST), TIME),
        "to": Field(Read.moment, (*_when(LAST), "until"), TIME),
    },
    "project": {
        "name": Field(Read.text, ("name",)),
        "currency": Field(Read.text, ("currency",)),
        "idle_until": Field(Read.idle_rule, ("idleuntil",)),
        "calendar_start": Field(Read.date, ("calendarstart",)),
        "workdays": Field(Read.weekdays, ("workdays",)),
        "holidays": Field(Read.dates, ("holidays",)),
        "discount_rate": Field(Read.percent, ("discountrate",), RATIO),
        "provenance": Field(Read.provenance, ("provenance",)),
    },
    "plan": {
        "work": Field(Read.id, (*HEADING, *pairs(HEADING, ID), "work")),
        "job": Field(Read.id, (*JOB, *pairs(JOB, ID))),
        "id": Field(Read.id, id_names(words("activity task"))),
        "name": Field(Read.text, (*label_names((*HEADING, "activity", "task")), "activity")),
        "kind": Field(Read.text, words("kind type")),
        "machine": Field(Read.id, (*id_names(MACHINE)[1:], *words("plannedmachine resource resources resourcenames"))),
        "start": Field(Read.moment, ("startworkingdays", "start", "starts", *_when(FIRST[1:])), TIME),
        "end": Field(Read.moment, ("endworkingdays", "end", "ends", *_when(LAST[1:])), TIME),
        "order": Field(Read.number, _ORDER),
        "from": Field(Read.id, ("from", *pairs(FIRST, CROSSING), "startsat", "od", "von", "desde")),
        "shared": Field(Read.flag, ("shared",)),
    },
}
# The names by which a row of headers is told from the rows around it.
ALL_NAMES = frozenset(name for fields in FIELDS.values() for field in fields.values() for name in field.ranks if name)
