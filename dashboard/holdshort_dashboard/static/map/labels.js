// Airports and their labels. Large and restricted airports are always named, by a leader line if need be.

import { nodePixel } from "./airspace.js";

const FONT = "600 10.5px 'Source Sans', 'Source Sans Pro', sans-serif";
const HALF_HEIGHT = 6;
const LARGE = 30; // so many of the busiest on screen
const RING = 10; // the radius of a limit's ring
const LEADERS = [10, 20, 32, 46];
const DIRECTIONS = [0, 180, 45, -45, 135, -135, 90, -90].map((degrees) => [
  Math.cos((degrees * Math.PI) / 180),
  Math.sin((degrees * Math.PI) / 180),
]);

/** From the edge of a label to a point. */
const gap = (label, { x, y }) =>
  Math.hypot(
    Math.max(0, Math.abs(x - label.x) - label.halfWidth),
    Math.max(0, Math.abs(y - label.y) - HALF_HEIGHT),
  );

const overlap = (a, b) =>
  Math.abs(a.x - b.x) < a.halfWidth + b.halfWidth + 3 && Math.abs(a.y - b.y) < 2 * HALF_HEIGHT;

function labelAt(airport, halfWidth, [dx, dy], leader) {
  const reach = airport.clearance + 2 + leader;
  const end = [airport.x + dx * reach, airport.y + dy * reach];
  const [x, y] = [end[0] + Math.round(dx) * halfWidth, end[1] + Math.round(dy) * HALF_HEIGHT];
  return { x, y, halfWidth, end: leader ? end : null };
}

/** In a cluster, the directions that lead away from it come first. */
function directionsFor(airport, neighbours) {
  const close = neighbours.filter((other) => Math.hypot(other.x - airport.x, other.y - airport.y) < 2 * RING);
  const towards = ([dx, dy]) =>
    close.reduce((sum, other) => sum + dx * (other.x - airport.x) + dy * (other.y - airport.y), 0);
  return DIRECTIONS.toSorted((a, b) => towards(a) - towards(b));
}

/** The nearest free place, or else the least crowded if it must be named. */
function labelFor(airport, halfWidth, neighbours, labels, camera) {
  let [best, fewest] = [null, airport.isKey ? Infinity : 1];
  const directions = directionsFor(airport, neighbours);
  for (const leader of airport.isKey ? [0, ...LEADERS] : [0]) {
    for (const direction of directions) {
      const label = labelAt(airport, halfWidth, direction, leader);
      // With no leader, a label must be plainly nearer to its own airport than to any other.
      const room = leader ? 1 : 6;
      const isCut = label.x < halfWidth || label.x > camera.width - halfWidth || label.y < HALF_HEIGHT;
      const faults =
        neighbours.filter((other) => gap(label, other) < other.clearance + room).length +
        3 * labels.filter((other) => overlap(label, other)).length +
        Number(isCut || label.y > camera.height - HALF_HEIGHT);
      if (!faults) return label;
      if (faults < fewest) [best, fewest] = [label, faults];
    }
  }
  return best;
}

/** The airports on screen. `restricted` and `marked` are sets of numbers, which are always named. */
export function placeAirports(context, camera, airspace, restricted, marked) {
  const most = airspace.movements[airspace.busiestFirst[0]];
  const airports = [];
  for (const number of airspace.busiestFirst) {
    const [x, y] = nodePixel(airspace, camera, number);
    if (!(x > 0 && y > 0 && x < camera.width && y < camera.height)) continue;
    const radius = 1.2 + 2.8 * Math.sqrt(airspace.movements[number] / most);
    const isRinged = restricted.has(number) || marked.has(number);
    const isKey = isRinged || airports.length < (LARGE * Math.min(camera.width, 800)) / 800;
    airports.push({ number, x, y, radius, isRinged, isKey, clearance: isRinged ? RING : radius });
  }
  context.font = FONT;
  const labels = [];
  const mostNamed = Math.min(90, 14 + 1.2 * camera.scale);
  for (const airport of airports.toSorted((a, b) => b.isRinged - a.isRinged)) {
    if (!airport.isKey && labels.length >= mostNamed) continue;
    const code = airspace.nodes[airport.number].slice(0, 12);
    const neighbours = airports.filter(
      (other) =>
        other !== airport &&
        (other.isKey || other.label || !airport.isKey) &&
        Math.hypot(other.x - airport.x, other.y - airport.y) < 150,
    );
    const label = labelFor(airport, context.measureText(code).width / 2, neighbours, labels, camera);
    if (!label) continue;
    labels.push(label);
    Object.assign(airport, { code, label });
  }
  return { named: airports.filter(({ label }) => label), others: airports.filter(({ label }) => !label) };
}

/** The labels of the airports in `limited` take the colour of their ring. */
export function drawAirports(context, airports, colours, limited = new Set()) {
  context.save();
  Object.assign(context, { font: FONT, lineJoin: "round", textAlign: "center" });
  for (const { number, x, y, radius, code, label } of airports) {
    context.fillStyle = label ? colours.text : colours.muted;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    if (!label) continue;
    if (limited.has(number)) context.fillStyle = colours.limitedText;
    if (label.end) {
      Object.assign(context, { strokeStyle: context.fillStyle, lineWidth: 0.8 });
      context.beginPath();
      context.moveTo(x, y);
      context.lineTo(...label.end);
      context.stroke();
    }
    Object.assign(context, { strokeStyle: colours.land, lineWidth: 3 });
    context.strokeText(code, label.x, label.y + 3.5);
    context.fillText(code, label.x, label.y + 3.5);
  }
  context.restore();
}
