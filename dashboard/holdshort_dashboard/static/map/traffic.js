// Flights: where each is at a time, and their routes. Times are in periods.

import { nodePixel } from "./airspace.js";

export const STATUS = { onTime: 0, delayed: 1, rerouted: 2, cancelled: 3 };
const COLOUR_OF_STATUS = ["aircraft", "delayed", "rerouted"];

/** The airborne flights at a time, in pixels: `count` of flight, x, y and the unit vector of travel. */
export class Positions {
  count = 0;

  constructor(size) {
    this.flight = new Int32Array(size);
    [this.x, this.y, this.dx, this.dy] = Array.from({ length: 4 }, () => new Float32Array(size));
  }

  update(traffic, airspace, camera, time) {
    const { takeoff, landing, pointStart, pointTime, pointNode } = traffic;
    const [left, top] = camera.toScreen([0, 0]);
    this.count = 0;
    for (let flight = 0; flight < takeoff.length; flight++) {
      if (time < takeoff[flight] || time >= landing[flight]) continue;
      let point = pointStart[flight];
      const last = pointStart[flight + 1] - 1;
      if (last <= point) continue;
      while (point + 1 < last && pointTime[point + 1] <= time) point++;
      const [from, to] = [pointNode[point], pointNode[point + 1]];
      const elapsed = (time - pointTime[point]) / (pointTime[point + 1] - pointTime[point]);
      const share = Math.max(0, Math.min(1, elapsed));
      const dx = airspace.x[to] - airspace.x[from];
      const dy = airspace.y[to] - airspace.y[from];
      const x = left + (airspace.x[from] + share * dx) * camera.scale;
      const y = top + (airspace.y[from] + share * dy) * camera.scale;
      if (!(x > -8 && y > -8 && x < camera.width + 8 && y < camera.height + 8)) continue;
      const length = Math.sqrt(dx * dx + dy * dy);
      const at = this.count++;
      this.flight[at] = flight;
      this.x[at] = x;
      this.y[at] = y;
      this.dx[at] = length ? dx / length : 1;
      this.dy[at] = length ? dy / length : 0;
    }
  }

  flightAt([px, py]) {
    // In dense traffic a click is more likely meant for the sector beneath.
    let [found, reach] = [-1, this.count > 1000 ? 2 : 6];
    for (let at = 0; at < this.count; at++) {
      const away = Math.hypot(this.x[at] - px, this.y[at] - py);
      if (away < reach) [found, reach] = [this.flight[at], away];
    }
    return found;
  }
}

export function drawAircraft(context, camera, traffic, positions, colours) {
  const size = Math.max(2.6, Math.min(5.5, 1.4 + camera.scale / 11));
  COLOUR_OF_STATUS.forEach((colour, status) => {
    context.fillStyle = colours[colour];
    for (let at = 0; at < positions.count; at++) {
      if (traffic.status[positions.flight[at]] !== status) continue;
      const [x, y] = [positions.x[at], positions.y[at]];
      const [dx, dy] = [positions.dx[at] * size, positions.dy[at] * size];
      // A path of its own for each: without a GPU, one path of thousands of shapes is far slower.
      context.beginPath();
      context.moveTo(x + 1.2 * dx, y + 1.2 * dy);
      context.lineTo(x - dx - 0.75 * dy, y - dy + 0.75 * dx);
      context.lineTo(x - dx + 0.75 * dy, y - dy - 0.75 * dx);
      context.fill();
    }
  });
}

export const plannedNodes = (traffic, flight) =>
  traffic.pointNode.subarray(traffic.pointStart[flight], traffic.pointStart[flight + 1]);

export function usualNodes(traffic, flight) {
  const market = traffic.market[flight];
  return traffic.usualNode.subarray(traffic.usualStart[market], traffic.usualStart[market + 1]);
}

function strokeNodes(context, camera, airspace, nodes) {
  context.beginPath();
  for (const node of nodes) context.lineTo(...nodePixel(airspace, camera, node));
  context.stroke();
}

/** The distinct legs of these flights' routes, as [from, to, flights]. */
function legsOf(traffic, flights, nodesOf) {
  const legs = new Map();
  for (const flight of flights) {
    const nodes = nodesOf(traffic, flight);
    for (let i = 1; i < nodes.length; i++) {
      const ends = [Math.min(nodes[i - 1], nodes[i]), Math.max(nodes[i - 1], nodes[i])];
      const key = ends[0] * 1e6 + ends[1];
      if (!legs.has(key)) legs.set(key, [...ends, 0]);
      legs.get(key)[2]++;
    }
  }
  return [...legs.values()];
}

/** The reroutes of the flights in the air in a period, or of all if it is null. Busier legs are stronger. */
export function drawReroutes(context, camera, airspace, traffic, colours, period, withUsual) {
  const { status, takeoff, landing } = traffic;
  traffic.reroutedFlights ??= [...status.keys()].filter((flight) => status[flight] === STATUS.rerouted);
  const flights = traffic.reroutedFlights.filter(
    (flight) => period === null || (takeoff[flight] <= period && period < landing[flight]),
  );
  const planned = legsOf(traffic, flights, plannedNodes);
  const most = planned.reduce((highest, leg) => Math.max(highest, leg[2]), 4);
  const strokeLegs = (legs, colour, dash) => {
    context.strokeStyle = colour;
    context.setLineDash(dash);
    for (const [from, to, flights] of legs) {
      const weight = Math.sqrt(Math.min(1, flights / most));
      context.globalAlpha = 0.1 + 0.7 * weight;
      context.lineWidth = dash.length ? 1 : 0.7 + 2 * weight;
      strokeNodes(context, camera, airspace, [from, to]);
    }
  };
  if (withUsual) strokeLegs(legsOf(traffic, flights, usualNodes), colours.text, [4, 3]);
  strokeLegs(planned, colours.rerouted, []);
  context.globalAlpha = 1;
}

/** One flight's usual route, dashed, under its planned one. */
export function drawFlight(context, camera, airspace, traffic, flight, colours) {
  const status = traffic.status[flight];
  context.lineJoin = context.lineCap = "round";
  context.strokeStyle = colours.text;
  context.lineWidth = 1.5;
  context.setLineDash([5, 5]);
  strokeNodes(context, camera, airspace, usualNodes(traffic, flight));
  context.setLineDash([]);
  context.strokeStyle = status === STATUS.rerouted ? colours.rerouted : colours.delayed;
  context.lineWidth = 3;
  strokeNodes(context, camera, airspace, plannedNodes(traffic, flight));
}

/** The other legs that the same aircraft flies. */
export function drawRotation(context, camera, airspace, traffic, flight, colours) {
  context.strokeStyle = colours.delayed;
  context.globalAlpha = 0.45;
  context.lineWidth = 1.2;
  traffic.rotation.forEach((rotation, leg) => {
    if (rotation !== traffic.rotation[flight] || leg === flight) return;
    strokeNodes(context, camera, airspace, plannedNodes(traffic, leg));
  });
  context.globalAlpha = 1;
}
