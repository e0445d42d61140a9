"""What the name of a column or a row says about its content, in the main European languages."""

import re
import unicodedata
from functools import lru_cache

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=^GPS)|(?<=^gps)|(?<=^Gps)")


def words_of(name: str) -> list[str]:
    """Split `stopLat` or `Länge (°)` into small letters without accents."""
    spaced = _HUMP.sub(" ", unicodedata.normalize("NFKD", name[:80]))
    plain = "".join(c for c in spaced.lower() if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+", plain)


def composed(name: object) -> str:
    """Write an accented letter as one sign, as most programs do, and not as two, as macOS may."""
    return unicodedata.normalize("NFC", str(name))


def folded(name: str) -> str:
    return composed(name).casefold()


def _vocabulary(text: str) -> set[str]:
    return {word for entry in text.split() for word in words_of(entry)}


_AXES = {
    "x": "x xcoord xcoordinate xpos coordx posx easting eastings",
    "y": "y ycoord ycoordinate ypos coordy posy northing northings",
    "z": "z zcoord zcoordinate zpos coordz posz",
    "latitude": "lat latitude latitud latitudine breitengrad breedtegraad широта 纬度 緯度 위도",
    "longitude": "lon long lng longitude longitud longitudine langengrad laengengrad lengtegraad "
    "долгота 经度 経度 경도",
    # Most of these also mean a parcel's width and length.
    "latitude?": "breite breedte szerokość šířka šírka širina bredd bredde breddgrad breddegrad "
    "leveys leveysaste szélesség πλάτος enlem",
    "longitude?": "länge laenge lengte długość délka dĺžka dužina längd lengde længde längdgrad "
    "lengdegrad længdegrad pituus pituusaste hosszúság μήκος boylam довгота",
}
_AXIS_OF = {word: axis for axis, words in _AXES.items() for word in _vocabulary(words)}
PAIRS = [("x", "y"), ("latitude", "longitude"), ("latitude?", "longitude?")]
PAIRS += [("latitude", "longitude?"), ("latitude?", "longitude")]

_UNITS = _vocabulary("m km cm mm mi ft px in meter meters metre metres kilometers kilometres miles")
_OF_A_PLACE = _UNITS | _vocabulary("coord coordinate pos position axis height elevation altitude")
_QUANTITIES = _vocabulary(
    "demand weight mass load volume capacity quantity qty amount count boxes parcels pallets "
    "orders price cost costs profit prize revenue score priority population age kg minutes mins "
    "seconds secs hours duration time traveltime speed distance dist due ready earliest latest "
    "bedarf nachfrage gewicht menge anzahl preis kosten minuten sekunden dauer zeit fahrzeit "
    "entfernung distanz demande poids quantité prix coût durée temps demanda peso cantidad precio "
    "coste minutos duración tiempo distancia domanda quantità costo minuti durata tempo distanza "
    "vraag aantal afstand tijd reistijd"
)
_DEMANDS = _vocabulary("demand demands bedarf nachfrage demande demanda domanda vraag")
_AMOUNTS = _vocabulary(
    "load weight quantity qty volume kg boxes parcels pallets units ladung gewicht menge anzahl "
    "poids quantité peso cantidad quantità aantal"
)
_OF_AN_AMOUNT = _AMOUNTS | _vocabulary("total order delivery number num n of in t tons lb lbs l m")
# What a table of customers may ask for beside demands, by the whole name of a column.
_WHEN = "time|date|hours?|at|start|end|begin|from|to|until|arrival|delivery|min|h|s"
_WINDOW = (
    "tw|windows?|timeslot|time ?slot|ready|due|earliest|latest|early|late|deadline|open(s|ing)?"
    "|clos(es?|ing)(?! to)|zeitfenster|not (before|after)|deliver (by|before|after)"
    "|(start|end|from|to|delivery) time|time (start|end|from|to)"
)
_RULES = {
    "time windows": f"(({_WHEN}) ?)*({_WINDOW})( ?({_WHEN}|{_WINDOW}))*",
    "a limit on a route's length": r"max\w* (route |tour )?(length|distance|duration|time|stops).*",
    "a limit on the fleet": "((max|maximum|num|number of|n) )?(vehicles|trucks|fleet( size)?)",
    "pickups": "(pick ?ups?|backhauls?)( (demand|amount|quantity|qty|kg))?",
}
is_depot = re.compile(
    r"(.* )?d[eé]p[oôó](t|sito)([ _-]?\d+| \w)?|(warehouse|lager)([ _-]?\d+| \w)?|depot \w+",
    re.IGNORECASE,
).fullmatch
_UNITS_OF_COSTS = {
    "seconds": _vocabulary("s sec secs second seconds sekunden secondes segundos"),
    "minutes": _vocabulary("min mins minute minutes minuten minutos minuti"),
    "hours": _vocabulary("hrs hours stunden heures horas"),
    "km": _vocabulary("km kilometers kilometres"),
    "distances": _UNITS - {"in"}
    | _vocabulary("distance distances dist entfernung distanz distancia"),
}
_SHORT_HOURS = re.compile(r"(?i)[(\[]hr?[)\]]|(?:(?<=time)|(?<=duration)|(?<=service))[ _-]hr?$")
_SERVICE = _UNITS_OF_COSTS["minutes"] | _vocabulary(
    "service servicetime dwell stay unload unloading duration dauer servicezeit standzeit"
)
_NUMBERING = _vocabulary("id oid fid vid no nr number index idx seq rank row unnamed code")
_NAMES = _vocabulary("name nom nombre nome naam nazwa label stop city town place ort stadt ville")
_PERIODS = _vocabulary(
    "period periode periodo hour stunde uhrzeit heure hora ora uur godzina slot timeslot interval "
    "timestamp datetime date day departure state"
)
_ENDS = {
    "from": "from|source|src|origin|orig|start|input|von|quelle|depart|origine|origen|desde|van",
    "to": "to|target|dst|destination|dest|end|nach|ziel|arrivee|destino|destinazione|hasta|naar",
}
# These only tell apart two columns that are known to be the ends: `d` may also be a distance.
_SIDES = {
    "from": _ENDS["from"] + "|o|pu|pick|pickup|dep|departure|in|sender|shipper|abfahrt|tail",
    "to": _ENDS["to"] + "|d|do|drop|dropoff|delivery|arr|arrival|near|receiver|recipient|ankunft",
}
_OF_AN_END = "|".join(_NUMBERING - {"rank", "seq", "row"} | _NAMES | {"node", "zone", "location"})
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|gesamt|gesamtergebnis|totale|totaal|eindtotaal|all|average"
    r"|mean|avg|median|mittelwert|moyenne)"
    r"( (result|ergebnis|g[eé]n[eé]ral|complessivo))?:?|\(all\)",
    re.IGNORECASE,
)
is_unit = re.compile(
    r"[(\[]?(|[kcm]?m|mi|ft|px|deg|° ?[NE]?|(kilo)?met(er|re)s|degrees|units?|miles"
    r"|[hs]|hours|min(ute)?s?|sec(ond)?s?)[)\]]?",
    re.IGNORECASE,
).fullmatch


@lru_cache(2**12)
def axis_of(name: str) -> str | None:
    """Return the axis that a name such as `X (m)`, `pos_y` or `stopLat` stands for."""
    words = words_of(name)
    axes = {_AXIS_OF[word] for word in words if word in _AXIS_OF}
    if len(axes) == 2:  # as in "Longitude (X)"
        axes -= {"x", "y"} if axes & {"latitude", "longitude"} else {"latitude?", "longitude?"}
    parts = {"minutes", "mins", "seconds", "secs"} if axes & {"latitude", "longitude"} else set()
    return axes.pop() if len(axes) == 1 and _QUANTITIES.isdisjoint({*words} - parts) else None


def is_axis(name: str) -> bool:
    """Say whether a name means an axis even on its own, which `Länge` does not."""
    return (axis_of(name) or "?")[-1] != "?"


def names_axes(cells: list[str]) -> bool:
    """Say whether a row names x and y, or latitude and longitude."""
    named = set(map(axis_of, cells))
    return any(named.issuperset(pair) for pair in PAIRS)


def is_height(name: str, x: str) -> bool:
    """Say whether a z is one of this x, as `pos_z` of `pos_x` is, and `z_order` is not."""
    return {w for w in words_of(name) if w not in _AXIS_OF} <= {*words_of(x), *_OF_A_PLACE}


def end_of(name: str) -> str | None:
    """Return "from" or "to" for a name such as `origin`, `to_id` or `DestinationName`."""
    joined, extra = "".join(words_of(name)), f"(?:{_OF_AN_END})*"
    return next((e for e, w in _ENDS.items() if re.fullmatch(f"{extra}({w}){extra}", joined)), None)


def side_of(name: str) -> int:
    """Return -1 if a name leans to the start of an edge, as `PULocationID` does, 1 to its end."""
    words, extra = words_of(name), f"(?:{_OF_AN_END})*"
    start, end = (any(re.fullmatch(f"({s}){extra}", w) for w in words) for s in _SIDES.values())
    return end - start


def names_ends(cells: list[str]) -> bool:
    return {"from", "to"} <= set(map(end_of, cells))


def is_quantity(name: str) -> bool:
    """Say whether a name is that of something other than a place: a demand, a weight, minutes."""
    words = words_of(name)
    return not _QUANTITIES.isdisjoint(words) or words in (["km"], ["min"], ["miles"])


def rank_as_demand(name: str) -> int:
    """Return 2 for a name that says "demand", 1 for one like "weight", and otherwise 0."""
    words = words_of(name)
    if not (_DEMANDS.isdisjoint(words) or is_numbering(name) or is_naming(name) or is_period(name)):
        return 2
    return int(not _AMOUNTS.isdisjoint(words) and _OF_AN_AMOUNT.issuperset(words))


def rule_of(name: str) -> str | None:
    """Return the rule for vehicles that a name such as `READY TIME` or `tw_start` belongs to."""
    text = " ".join(words_of(name))
    return next((rule for rule, pattern in _RULES.items() if re.fullmatch(pattern, text)), None)


def is_service(name: str) -> bool:
    words = words_of(name)
    is_at_stop = "time" in words and not {"stop", "site", "visit", "spent"}.isdisjoint(words)
    is_other = is_numbering(name) or rule_of(name)
    return (is_at_stop or not _SERVICE.isdisjoint(words)) and not is_other


def unit_of(name: str) -> str:
    """Return the unit that a name of costs gives, "distances" for any of theirs, or nothing."""
    # A lone "h" may be anything, so it counts only where it is plainly a unit.
    words = {*words_of(_SHORT_HOURS.sub(" hours", name[:80]))}
    found = [unit for unit, own in _UNITS_OF_COSTS.items() if words & own]
    return found[0] if found and not (found[0] == "hours" and re.search(r"\d", name)) else ""


def is_numbering(name: str) -> bool:
    """Say whether a name is that of ids or ranks."""
    last = "".join(words_of(name)[-1:])
    return name == "#" or last in _NUMBERING or last in ("objectid", "destinationrank")


def is_naming(name: str) -> bool:
    return "".join(words_of(name)[-1:]) in _NAMES


def is_period(name: str) -> bool:
    words = words_of(name)
    return not _PERIODS.isdisjoint(words) and (len(words) == 1 or not is_quantity(name))


def is_summary(name: str) -> bool:
    """Say whether a name is one that spreadsheets give to a sum or a mean."""
    return bool(_SUMMARY.fullmatch(name))
