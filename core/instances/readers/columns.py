"""What the name of a column or a row says about its content."""

import re
import unicodedata

_WORDS = {
    "x": "x xcoord xcoordinate xpos coordx posx easting eastings",
    "y": "y ycoord ycoordinate ypos coordy posy northing northings",
    "z": "z zcoord zcoordinate zpos coordz posz",
    "latitude": "lat latitude latitud latitudine breitengrad breedtegraad широта 纬度 緯度 위도",
    "longitude": "lon long lng longitude longitud longitudine langengrad laengengrad lengtegraad "
    "долгота 经度 経度 경도",
}
_AXIS_OF = {
    unicodedata.normalize("NFKD", word): axis
    for axis, words in _WORDS.items()
    for word in words.split()
}
AXES = (("x", "y"), ("latitude", "longitude"))
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt|totale|average|mean):?", re.I)


def axis_of(name: str) -> str | None:
    """Return the axis that a name such as `X (m)`, `pos_y` or `stopLat` stands for."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKD", name[:80]))
    plain = "".join(c for c in spaced.lower() if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+", plain)
    axes = {_AXIS_OF[word] for word in words if word in _AXIS_OF}
    if len(axes) == 2:  # as in "Longitude (X)"
        axes -= {"x", "y"}
    return axes.pop() if len(axes) == 1 else None


def names_axes(cells: list[str]) -> bool:
    """Say whether a row names x and y, or latitude and longitude."""
    named = set(map(axis_of, cells))
    return any(named.issuperset(pair) for pair in AXES)


def is_summary(name: str) -> bool:
    """Say whether a name is one that spreadsheets give to a sum or a mean."""
    return bool(_SUMMARY.fullmatch(name))
