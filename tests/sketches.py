"""Small OpenStreetMap files for tests, drawn in metres east and north of one corner."""

import math
from unittest.mock import patch
from xml.sax.saxutils import quoteattr

import osmium

from routing.model.place import Point
from routing.roads.store import import_map

METRES_A_DEGREE = 111_195


def at(east, north):
    lat = 52 + north / METRES_A_DEGREE
    return Point(round(lat, 7), round(5 + east / METRES_A_DEGREE / math.cos(math.radians(52)), 7))


class Sketch:
    """Ways that name the same position share a node there."""

    def __init__(self):
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []

    def node(self, position, **tags):
        node_id = self.nodes.setdefault(position, len(self.nodes) + 1)
        self.node_tags.setdefault(node_id, {}).update(tags)
        return node_id

    def way(self, *positions, **tags):
        return self.outline(*positions, **(tags if "route" in tags else {"highway": "residential", **tags}))

    def restrict(self, kind, from_way, via, to_way, **tags):
        """`via` is a position or a list of ways."""
        vias = [("way", way) for way in via] if isinstance(via, list) else [("node", self.node(via))]
        members = [("way", from_way, "from"), *((*member, "via") for member in vias), ("way", to_way, "to")]
        listed = "".join(f'<member type="{sort}" ref="{ref}" role="{role}"/>' for sort, ref, role in members)
        self.relations.append(listed + _tags({"type": "restriction", "restriction": kind, **tags}))

    def outline(self, *positions, **tags):
        """A way with only these tags."""
        self.ways.append("".join(f'<nd ref="{self.node(position)}"/>' for position in positions) + _tags(tags))
        return len(self.ways)

    def area(self, outline, **tags):
        self.relations.append(
            f'<member type="way" ref="{outline}" role="outer"/>' + _tags({"type": "multipolygon", **tags})
        )

    def xml(self):
        nodes = [
            f'<node id="{node}" lat="{at(*place).lat}" lon="{at(*place).lon}">{_tags(self.node_tags[node])}</node>'
            for place, node in self.nodes.items()
        ]
        ways = [f'<way id="{way}">{body}</way>' for way, body in enumerate(self.ways, 1)]
        relations = [f'<relation id="{number}">{body}</relation>' for number, body in enumerate(self.relations, 1)]
        return "\n".join(['<osm version="0.6">', *nodes, *ways, *relations, "</osm>"])

    def write(self, path):
        path.write_text(self.xml(), encoding="utf-8")
        return str(path)

    def imported(self, folder, name="sketch"):
        in_memory = osmium.index.create_map("flex_mem")  # the product's index on disk starts at 16 MB
        with patch.object(osmium.index, "create_map", return_value=in_memory):
            return import_map(self.write(folder / "sketch.osm"), name)


def block(side=1000, **tags):
    """Four ways round a square, anticlockwise from the south-west corner."""
    sketch = Sketch()
    corners = [(0, 0), (side, 0), (side, side), (0, side), (0, 0)]
    for ends in zip(corners, corners[1:], strict=False):
        sketch.way(*ends, **tags)
    return sketch


def tags(text):
    """From "key=value | key=value"."""
    return dict(pair.strip().split("=", 1) for pair in text.split("|") if pair.strip())


def leg(roads, origin, destination):
    """Seconds and metres between two positions."""
    seconds, metres = roads.travel([at(*origin), at(*destination)]).legs([0], [1])
    return int(seconds[0]), int(metres[0])


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())
