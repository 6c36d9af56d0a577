// Draws an imported map's own roads and their names, from the tiles of routing/roads/drawing.py.

const MOTORWAY = { fill: "#f3c58c", edge: "#d9a15c", width: 8 };
const TRUNK = { fill: "#f7dca6", edge: "#d9b877", width: 7 };
const MAIN_ROAD = { fill: "#fbf0c4", edge: "#cfc48f", width: 6 };
const STREET = { fill: "#fff", edge: "#cdd2d3", width: 4 };
const ROAD_LOOKS = {
  motorway: MOTORWAY,
  motorway_link: { ...MOTORWAY, width: 4 },
  trunk: TRUNK,
  trunk_link: { ...TRUNK, width: 4 },
  primary: MAIN_ROAD,
  secondary: { ...MAIN_ROAD, width: 5 },
  tertiary: { ...STREET, edge: "#b9c0c2", width: 5 },
  service: { ...STREET, width: 2 },
  ferry: { edge: "#7fa8bd", width: 1.5, dashes: [5, 4] },
};
const FULL_WIDTH_ZOOM = 16;
const OUTLINED_FROM_PX = 3; // a narrower road is a single line
const LABEL_PX = 11;

function drawRoads(pen, { lines, steps }, size, zoom) {
  const roads = lines.map(([roadClass, shapes]) => {
    const look = ROAD_LOOKS[roadClass] ?? STREET;
    const path = new Path2D();
    for (const shape of shapes) {
      path.moveTo((shape[0] * size) / steps, (shape[1] * size) / steps);
      for (let at = 2; at < shape.length; at += 2) path.lineTo((shape[at] * size) / steps, (shape[at + 1] * size) / steps);
    }
    return { ...look, path, width: Math.max(0.9, look.width * 1.25 ** (zoom - FULL_WIDTH_ZOOM)) };
  });
  pen.lineCap = pen.lineJoin = "round";
  for (const { path, edge, width, dashes } of roads) {
    Object.assign(pen, { strokeStyle: edge, lineWidth: width }).setLineDash(dashes ?? []);
    pen.stroke(path);
  }
  pen.setLineDash([]);
  for (const { path, fill, width } of roads) {
    if (fill && width >= OUTLINED_FROM_PX) Object.assign(pen, { strokeStyle: fill, lineWidth: width - 1.5 }).stroke(path);
  }
}

// A label is left out if it would touch an earlier one, or be cut by the tile's edge.
function drawLabels(pen, labels, size, font) {
  const taken = [];
  Object.assign(pen, { font: `${LABEL_PX}px ${font}`, textAlign: "center", textBaseline: "middle" });
  for (const { text, x, y, room, angle = 0, number_of: roadClass } of labels) {
    const width = pen.measureText(text).width + 6;
    const height = LABEL_PX + 4;
    const [along, across] = [Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle))];
    const half = L.point(width * along + height * across, width * across + height * along).divideBy(2);
    const box = L.bounds(L.point(x, y).subtract(half), half.add([x, y]));
    if (width > room || !L.bounds([0, 0], [size, size]).contains(box) || taken.some((other) => other.overlaps(box))) continue;
    taken.push(box);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    if (roadClass) {
      const { fill, edge } = ROAD_LOOKS[roadClass] ?? STREET;
      Object.assign(pen, { fillStyle: fill ?? "#fff", strokeStyle: edge, lineWidth: 1 });
      pen.fillRect(-width / 2, -height / 2, width, height);
      pen.strokeRect(-width / 2, -height / 2, width, height);
    } else {
      Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3 }).strokeText(text, 0, 1);
    }
    Object.assign(pen, { fillStyle: "#33454e" }).fillText(text, 0, 1);
    pen.restore();
  }
}

const RoadTiles = L.GridLayer.extend({
  options: { tileSize: 512, pane: "roads", updateWhenZooming: false },

  createTile({ z: zoom, x, y }, done) {
    const { tileSize: size, url, font } = this.options;
    const tile = Object.assign(document.createElement("canvas"), { width: size * devicePixelRatio, height: size * devicePixelRatio });
    const draw = (content) => {
      const pen = tile.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      drawRoads(pen, content, size, zoom);
      drawLabels(pen, content.labels, size, font);
    };
    fetch(`${url}&${new URLSearchParams({ zoom, x, y })}`)
      .then((response) => response.json())
      .then(draw)
      .then(() => done(null, tile), (error) => done(error, tile));
    return tile;
  },
});
