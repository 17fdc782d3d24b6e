// Sectors, airports and waypoints: where they are, how they are drawn, and which one is under the pointer.

import { boxOf, distance, near, pathOf, toY } from "./geo.js";
import { isOnLevel } from "./levels.js";

export function prepareAirspace(airspace) {
  const { meridian, lon, lat } = airspace;
  airspace.x = lon.map((degrees) => near(degrees, meridian));
  airspace.y = lat.map(toY);
  const shapeOf = (lonLats) => {
    const rings = lonLats.map((ring) => ring.map(([x, y]) => [near(x, meridian), toY(y)]));
    return { rings, path: pathOf(rings), box: boxOf(rings.flat()) };
  };
  airspace.shapes = airspace.rings.map(shapeOf);
  airspace.centers = airspace.centers.map(({ name, rings }) => ({ name, ...shapeOf(rings) }));
  const [west, south, east, north] = airspace.extent;
  airspace.box = [west, toY(north), east, toY(south)];
  airspace.busiestFirst = [...airspace.movements.keys()]
    .filter((airport) => airspace.movements[airport] > 0)
    .sort((a, b) => airspace.movements[b] - airspace.movements[a]);
  return airspace;
}

export const nodePixel = (airspace, camera, node) => camera.toScreen([airspace.x[node], airspace.y[node]]);

export function drawSectorEdges(context, camera, airspace, level, colours) {
  camera.useWorld(context);
  context.strokeStyle = colours.sectorEdge;
  context.lineWidth = 1 / camera.scale;
  for (const [sector, { box, path }] of airspace.shapes.entries())
    if (camera.sees(box) && isOnLevel(airspace, sector, level)) context.stroke(path);
  camera.useScreen(context);
}

export function drawWaypoints(context, camera, airspace, colours) {
  context.strokeStyle = colours.limit;
  context.lineWidth = 1.2;
  for (let node = airspace.movements.length; node < airspace.nodes.length; node++) {
    const [x, y] = nodePixel(airspace, camera, node);
    context.strokeRect(x - 2, y - 2, 4, 4);
  }
}

function nearest(airspace, camera, pixel, nodes, reach) {
  let found = -1;
  for (const node of nodes) {
    const away = distance(pixel, nodePixel(airspace, camera, node));
    if (away < reach) [found, reach] = [node, away];
  }
  return found;
}

export const airportAt = (airspace, camera, pixel) =>
  nearest(airspace, camera, pixel, airspace.busiestFirst, 7);

export const waypointAt = (airspace, camera, pixel) =>
  nearest(airspace, camera, pixel, [...airspace.nodes.keys()].slice(airspace.movements.length), 6);
