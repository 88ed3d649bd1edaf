"""The fields that each kind of table may hold: how a cell is read, what it measures, and the usual headers.

An item's fields come from `model.fields`, so a new one is imported under its key or its label with no change here. This
module adds the other headers that people use for them, and the fields that only tables have.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal

from mineplanner.files.importing.options import TableKind
from mineplanner.files.importing.tables.cells import CellReader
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
from mineplanner.files.importing.vocabulary import (
    CROSSING,
    FIRST,
    HEADING,
    ID,
    JOB,
    LAST,
    LAYER_NAMES,
    MACHINE,
    UNIT_NAMES,
    Words,
    folded,
    id_names,
    label_names,
    pairs,
    words,
)
from mineplanner.model.fields import FIELDS, FieldSpec
from mineplanner.model.problems import ItemKind
from mineplanner.model.values import Coordinate, Faces, Percent

# A plan is never imported into a project, so the user is not offered that kind.
Kind = TableKind | Literal["plan"]
Reader = Callable[[CellReader, Cell], Any]


@dataclass(frozen=True)
class Field:
    """A field of a table. Of its `names`, the earlier one wins.

    A `weak` name counts only where the column's unit or cells confirm it.
    """

    read: Reader
    names: Words
    quantity: Quantity | None = None
    weak: Words = ()

    @property
    def is_list(self) -> bool:
        """Whether its text may go on in further columns."""
        return self.read in _LIST_READERS

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {name: rank for rank, name in enumerate(dict.fromkeys((*self.names, *self.weak)))}


# By key, the usual names of a model's field, or a whole field that only tables have.
Headers = Mapping[str, Words | Field]

COLUMN_KEYS = {"source": "from", "target": "to"}
_READERS_BY_KEY = {
    "id": CellReader.id,
    "length": CellReader.length,
    "uses": CellReader.uses,
    "attributes": CellReader.attributes,
    "changes": CellReader.changes,
}
_READERS_BY_KIND = {
    "text": CellReader.text,
    "flag": CellReader.flag,
    "moment": CellReader.moment,
    "id": CellReader.id,
    "ids": CellReader.ids,
    "links": CellReader.ids,
    "factor": CellReader.factor,
    "bends": CellReader.points,
}
_READERS_BY_BOUNDS: dict[Any, Reader] = {
    Coordinate: CellReader.coordinate,
    Percent: CellReader.percent,
    Faces: CellReader.faces,
}
_LIST_READERS = (
    *(CellReader.ids, CellReader.points, CellReader.factor, CellReader.lags, CellReader.uses, CellReader.attributes),
    *(CellReader.changes, CellReader.weekdays, CellReader.dates, CellReader.provenance),
)
_QUANTITIES_BY_KIND = {"moment": TIME, "factor": RATIO, "bends": LENGTH}
_QUANTITIES_BY_UNIT = {
    "m": LENGTH,
    "days": TIME,
    "m/day": RATE,
    "¤": MONEY,
    "¤/m": PRICE,
    "¤/day": DAILY_COST,
    "%": GRADIENT,
}


def _item_fields(kind: ItemKind, headers: Headers, **weak: Words) -> dict[str, Field]:
    """Return the fields of an item's table: first those in `headers`, in their order, and then the model's others."""
    records = {spec.key.partition(".")[0] for spec in FIELDS[kind] if "." in spec.key}
    # A nested record has a column for each of its own fields, and downtime has a table of its own.
    specs = {_column_key(spec): spec for spec in FIELDS[kind] if spec.key not in (*records, "downtime")}
    fields = {}
    for key in dict.fromkeys((*headers, *specs)):
        usual = headers.get(key, ())
        fields[key] = usual if isinstance(usual, Field) else _model_field(specs[key], usual, weak.get(key, ()))
    return fields


def _column_key(spec: FieldSpec) -> str:
    return COLUMN_KEYS.get(spec.key, spec.key.replace(".", "_"))


def _model_field(spec: FieldSpec, usual: Words, weak: Words) -> Field:
    read = _READERS_BY_KEY.get(spec.key) or _READERS_BY_KIND.get(spec.kind) or _READERS_BY_BOUNDS.get(spec.bounds)
    quantity = _QUANTITIES_BY_KIND.get(spec.kind) or _QUANTITIES_BY_UNIT.get(spec.unit)
    names = (*usual, folded(_column_key(spec)), folded(spec.label))
    return Field(read or partial(CellReader.bounded, bounds=spec.bounds), names, quantity, weak)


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
_DONE = words(
    "driven existing excavated completed done wykonane wydrazone istniejace aufgefahren vorhanden",
    "excavado existente 已掘 已掘进 已完成",
)


def _axis(axis: str) -> Words:
    return (*_AXES[axis], *pairs((axis,), _COORDINATE))


def _end(sides: Words, letters: str) -> Words:
    nodes = pairs(sides, CROSSING)
    plain = (word for word in sides if not word.isdigit())
    return (sides[0], *nodes, *pairs(sides, ID), *(node + "id" for node in nodes), *plain, *letters)


def _when(sides: Words) -> Words:
    plain = tuple(word for word in sides if not word.isdigit())
    return (*plain, *pairs(plain, _DATE), *pairs(_PLANNED, plain), *pairs(_PLANNED, pairs(plain, _DATE)))


_WORK: Headers = {
    "due": _DUE,
    "late_cost": words("latecost costofdelay delaycost latepenalty"),
    "not_before": words(
        "notbefore earlieststart earliest startnotbefore startnoearlierthan niewczesniejniz nieprzed nichtvor",
        "fruhesterbeginn noantesde 最早开始 最早开工日期",
    ),
    "after": words(
        "after predecessors predecessor dependson dependencies startsafter precededby poprzedniki vorganger",
        "predecesoras 紧前巷道 前置 after1 predecessor1",
    ),
    "lags": Field(CellReader.lags, words("lags lag"), TIME),
    "notes": words("notes note comment comments remarks uwagi bemerkung bemerkungen notas observaciones 备注"),
}

_STATUS = words("status state stan estado 状态")
_HEADING: Headers = {
    "id": id_names(HEADING),
    "name": label_names(HEADING),
    "from": (*_end(FIRST, "su"), "de"),
    "to": _end(LAST, "tv"),
    **{f"{axis}1": Field(CellReader.coordinate, pairs(_axis(axis), FIRST), LENGTH) for axis in _AXES},
    **{f"{axis}2": Field(CellReader.coordinate, pairs(_axis(axis), LAST), LENGTH) for axis in _AXES},
    "length": (*_LENGTH, *pairs(_LENGTH, (*HEADING, *_PLANNED)), "feet", "footage"),
    **_WORK,
    "one_way": words("oneway jednokierunkowe einerichtung unsentido 单向"),
    "driven": _DONE,
    "rate_factor": words("ratefactor wspolczynnikpostepu leistungsfaktor factordeavance 速度系数"),
    "cost_factor": words("costfactor wspolczynnikkosztu kostenfaktor factordecosto 成本系数"),
    "machine_types": words("machinetypes machinetype allowedtypes typymaszyn maschinentypen tiposdemaquina"),
    "machine": words("machine maszyna maschine maquina"),
    "line": Field(CellReader.line, words("wkt wktgeom geometry geom"), LENGTH),
}
_CROSSING: Headers = {
    "id": id_names(CROSSING),
    "name": label_names(CROSSING),
    **{axis: _axis(axis) for axis in _AXES},
    "depth": Field(CellReader.coordinate, words("depth glebokosc teufe profundidad 深度"), LENGTH),
    "access": words("access isaccess shaft portal surface dostep szyb zugang schacht acceso 入口 井口"),
}
_JOB: Headers = {
    "id": id_names((*JOB, "activity", "task")),
    "name": label_names((*JOB, "activity", "task")),
    "days": words("days duration czastrwania dauer duracion 工期"),
    "at": ("at", *CROSSING),
    **_WORK,
    "done": ("done", *_DONE),
}
_RESOURCE: Headers = {
    "id": (*id_names(("resource",)), "name"),
    "unit": UNIT_NAMES,
    "capacity": words("capacity limit max maximum"),
}
_MACHINE_TYPE: Headers = {
    "id": (*words("id type machinetype equipmenttype name typ tipo 类型"), *MACHINE),
    "drive_rate": (*_RATE, *pairs((*_PLANNED, "average"), _RATE), *words("postep vortriebsleistung avance 掘进速度")),
    "drive_cost": words("drivecost drivingcost developmentcost kosztdrazenia vortriebskosten costodeavance 掘进成本"),
    "idle_cost": words("idlecost standbycost standingcost kosztpostoju stillstandskosten costodeespera 闲置成本"),
    "transport_speed": words("transportspeed trammingspeed"),
    "sharing_faces": words("sharingfaces faces"),
    "sharing_rate": words("sharingrate sharedrate"),
    "max_gradient": words("maxgradient maximumgradient maxgrade maxslope"),
    "count": Field(CellReader.count, words("count quantity qty numberofmachines liczba anzahl cantidad 数量")),
}
_MACHINE: Headers = {
    "id": ("id", "machine", "name", *id_names(MACHINE)),
    "type": words("type machinetype equipmenttype typ tipo 类型"),
    "available_from": words("availablefrom available dostepnaod verfugbarab disponibledesde"),
    "available_until": words("availableuntil availableto dostepnado verfugbarbis disponiblehasta"),
}

TABLE_FIELDS: dict[Kind, dict[str, Field]] = {
    "headings": _item_fields("heading", _HEADING, id=(*ID, "lp", "序号"), late_cost=("penalty",), driven=_STATUS),
    "crossings": _item_fields("crossing", _CROSSING, id=(*ID, "序号")),
    "points": {
        "string": Field(
            CellReader.id,
            (*id_names(words("string polyline line object entity"))[1:], "pvalue", "handle", *id_names(HEADING)),
        ),
        "name": Field(CellReader.text, label_names(words("string polyline line object heading"))),
        "layer": Field(CellReader.text, (*LAYER_NAMES, "layername")),
        "order": Field(
            CellReader.number, (*id_names(words("point vertex pt"))[1:], "ptn", "index", "vertexindex", *_ORDER)
        ),
        **{axis: Field(CellReader.coordinate, (*_axis(axis), f"{axis}p", f"{axis}pt"), LENGTH) for axis in _AXES},
    },
    "jobs": _item_fields("job", _JOB, id=ID, days=("",), late_cost=("penalty",), done=("status",)),
    "resources": _item_fields("resource", _RESOURCE),
    "machine_types": _item_fields(
        "machine type",
        _MACHINE_TYPE,
        drive_rate=(*words("advance rate metres meters feet"), ""),
        drive_cost=(*words("cost unitcost price koszt kosten costo"), ""),
        idle_cost=words("idle standby standing standbyrate"),
    ),
    "machines": _item_fields("machine", _MACHINE),
    "downtime": {
        "machine": Field(CellReader.id, (*MACHINE, *id_names(MACHINE))),
        "from": Field(CellReader.moment, _when(FIRST), TIME),
        "to": Field(CellReader.moment, (*_when(LAST), "until"), TIME),
    },
    "project": {
        "name": Field(CellReader.text, ("name",)),
        "currency": Field(CellReader.text, ("currency",)),
        "idle_until": Field(CellReader.idle_rule, ("idleuntil",)),
        "calendar_start": Field(CellReader.date, ("calendarstart",)),
        "workdays": Field(CellReader.weekdays, ("workdays",)),
        "holidays": Field(CellReader.dates, ("holidays",)),
        "discount_rate": Field(CellReader.percent, ("discountrate",), RATIO),
        "provenance": Field(CellReader.provenance, ("provenance",)),
    },
    "plan": {
        "work": Field(CellReader.id, (*HEADING, *pairs(HEADING, ID), "work")),
        "job": Field(CellReader.id, (*JOB, *pairs(JOB, ID))),
        "id": Field(CellReader.id, id_names(words("activity task"))),
        "name": Field(CellReader.text, (*label_names((*HEADING, "activity", "task")), "activity")),
        "kind": Field(CellReader.text, words("kind type")),
        "machine": Field(
            CellReader.id, (*id_names(MACHINE)[1:], *words("plannedmachine resource resources resourcenames"))
        ),
        "start": Field(CellReader.moment, ("startworkingdays", "start", "starts", *_when(FIRST[1:])), TIME),
        "end": Field(CellReader.moment, ("endworkingdays", "end", "ends", *_when(LAST[1:])), TIME),
        "order": Field(CellReader.number, _ORDER),
        "from": Field(CellReader.id, ("from", *pairs(FIRST, CROSSING), "startsat", "od", "von", "desde")),
        "shared": Field(CellReader.flag, ("shared",)),
    },
}
# The names by which a row of headers is told from the rows around it.
ALL_NAMES = frozenset(
    name for fields in TABLE_FIELDS.values() for field in fields.values() for name in field.ranks if name
)
