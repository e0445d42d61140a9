"""A route as a file: CSV, GeoJSON, GPX or a picture."""

import csv
import io
import json
import re
import threading
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from antjam.core import Route
from antjam.core.errors import InputError
from antjam.core.instances.limits import refusal, warn
from antjam.orchestration.errors import StoreError
from antjam.orchestration.output import FORMULA
from antjam.orchestration.route.printed import total_of
from antjam.orchestration.route.reading import Question

_PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_ENDINGS = (".csv", ".geojson", ".json", ".gpx", *_PICTURES)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Output:
    """Whatever is wrong with it shows when it is made, before the search."""

    def __init__(self, text: str, question: Question) -> None:
        self._path, self._question, place = Path(text).expanduser(), question, f"output={text}"
        path = self._path
        if (ending := path.suffix.lower()) not in _ENDINGS:
            way_out = f"choose from {', '.join(_ENDINGS)}, and repeat output= for several files"
            raise refusal(place, "its ending says no format", way_out)
        if path.is_dir() or not path.parent.is_dir():
            fault = "it is a folder" if path.is_dir() else "its folder does not exist"
            raise refusal(place, fault, "name a file in a folder that exists")
        if path.exists() and any(file.exists() and path.samefile(file) for file in question.files):
            raise refusal(place, "that would replace a file which is being read", "choose another")
        positions, degrees = question.instance.positions, question.degrees
        if ending != ".csv" and (degrees if ending == ".gpx" else positions) is None:
            needs = "latitudes and longitudes" if ending == ".gpx" else "coordinates"
            raise InputError(
                f"{place} needs the stops' {needs}; name a table that has them with "
                "stops=FILE, or write a .csv"
            )
        if "json" in ending and degrees is None:
            warn(place, "GeoJSON is meant for degrees, and will hold the stops' plain x and y")
        if ending in _PICTURES:  # slow to load, and the search leaves a core idle
            threading.Thread(target=import_module, args=["matplotlib.figure"]).start()
        self._ending, self._points = ending, positions if degrees is None else degrees

    def write(self, route: Route) -> None:
        """An earlier file stays whole if this fails."""
        makers = {".csv": self._csv, ".gpx": self._gpx} | dict.fromkeys(_PICTURES, self._picture)
        data, target = makers.get(self._ending, self._geojson)(route), self._path.resolve()
        partial = target.with_name(f".{target.name[:100]}.part")
        try:
            partial.write_bytes(data)
            partial.replace(target)
        except OSError as error:
            partial.unlink(missing_ok=True)
            raise StoreError(f"cannot write {self._path}: {error.strerror}") from None

    def _csv(self, route: Route) -> bytes:
        rows = [row | {"city": FORMULA.sub(r"'\1", row["city"])} for row in _rows(route)]
        writer = csv.DictWriter(text := io.StringIO(), list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
        return text.getvalue().encode(errors="backslashreplace")

    def _geojson(self, route: Route) -> bytes:
        def feature(kind: str, places: Any, about: dict[str, Any]) -> dict[str, Any]:
            return {
                "type": "Feature",
                "geometry": {"type": kind, "coordinates": places.tolist()},
                "properties": about,
            }

        points, lines = self._along(route), []
        for number, way in enumerate(route._ways):
            about = {
                "vehicle": number + 1,
                "cost": float(route.legs[way[:-1]].sum()),
                "unit": self._question.unit,
            }
            about |= {"load": route.loads[number]} if route.loads else {}
            lines.append(feature("LineString", points[way], about))
        stops = [
            feature("Point", points[step], {"name": row["city"], **row})
            for step, row in enumerate(_rows(route))
        ]
        return json.dumps({"type": "FeatureCollection", "features": lines + stops}).encode()

    def _gpx(self, route: Route) -> bytes:
        root = ElementTree.Element(
            "gpx", version="1.1", creator="antjam", xmlns="http://www.topografix.com/GPX/1/1"
        )
        points = self._along(route)
        for number, way in enumerate(route._ways, 1):
            own = ElementTree.SubElement(root, "rte")
            ElementTree.SubElement(own, "name").text = f"Vehicle {number}"
            for step in way:
                lon, lat = (f"{value:.8f}" for value in points[step])
                name = _NOT_IN_XML.sub(lambda match: ascii(match[0])[1:-1], route.names[step])
                point = ElementTree.SubElement(own, "rtept", lat=lat, lon=lon)
                ElementTree.SubElement(point, "name").text = name
        ElementTree.indent(root)
        return ElementTree.tostring(root, "utf-8", xml_declaration=True)

    def _picture(self, route: Route) -> bytes:
        from matplotlib.figure import Figure

        figure = Figure((8, 7), layout="constrained")
        title = f"{len({*route.names}):,} stops, total {total_of(route, self._question)}"
        route.plot(figure.subplots()).set_title(title)
        figure.savefig(data := io.BytesIO(), format=self._ending[1:], dpi=150)
        return data.getvalue()

    def _along(self, route: Route) -> Any:
        assert self._points is not None
        points = self._points[route.tour]
        if self._question.degrees is not None:  # a file may count longitudes up to 360
            points[:, 0] -= 360 * (points[:, 0] > 180)
        return points


def _rows(route: Route) -> Iterator[dict[str, Any]]:
    for vehicle, way in enumerate(route._ways, 1):
        for position, step in enumerate(way if route.is_open else way[:-1]):
            times = {name: getattr(route, name).item(step) for name in ("arrive", "leave")}
            yield {
                "vehicle": vehicle,
                "position": position,
                "city": route.names[step],
                "cost": route.legs.item(step),
                **times,
            }
