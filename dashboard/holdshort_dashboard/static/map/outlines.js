// Countries, US states and lakes, from TopoJSON.

import { boxOf, near, toY } from "./geo.js";

function decodeArcs({ arcs, transform: { scale, translate } }) {
  return arcs.map((steps) => {
    let [x, y] = [0, 0];
    return steps.map(([dx, dy]) => [
      (x += dx) * scale[0] + translate[0],
      (y += dy) * scale[1] + translate[1],
    ]);
  });
}

async function loadRings(file, object) {
  const topology = await (await fetch(new URL(`../outlines/${file}`, import.meta.url))).json();
  const arcs = decodeArcs(topology);
  return topology.objects[object].geometries
    .filter((shape) => shape.properties.name !== "Antarctica")
    .flatMap((shape) => (shape.type === "Polygon" ? [shape.arcs] : shape.arcs))
    .map(([outer]) => {
      const lonLats = outer.flatMap((arc) => (arc < 0 ? [...arcs[~arc]].reverse() : arcs[arc]));
      const points = lonLats.map(([lon, lat]) => [near(lon, lonLats[0][0]), toY(lat)]);
      return { points, box: boxOf(points) };
    });
}

export const outlines = Promise.all([
  loadRings("countries-50m.json", "countries"),
  loadRings("states-10m.json", "states"),
  loadRings("lakes-50m.json", "lakes"),
]);

/** Adds the visible rings to the canvas's path, leaving out points under a pixel apart. */
function trace(context, camera, rings) {
  const least = 1.2 / camera.scale;
  context.beginPath();
  for (const shift of [-360, 0, 360]) {
    for (const { points, box } of rings) {
      if (!camera.sees(box, shift) || box[2] - box[0] + box[3] - box[1] < 2 * least) continue;
      let last = points[0];
      context.moveTo(...camera.toScreen([last[0] + shift, last[1]]));
      for (const point of points) {
        if (Math.abs(point[0] - last[0]) + Math.abs(point[1] - last[1]) < least) continue;
        last = point;
        context.lineTo(...camera.toScreen([point[0] + shift, point[1]]));
      }
      context.closePath();
    }
  }
}

export function drawOutlines(context, camera, [countries, states, lakes], colours) {
  context.lineWidth = 1;
  trace(context, camera, countries);
  context.fillStyle = colours.land;
  context.fill();
  context.strokeStyle = colours.border;
  context.stroke();
  trace(context, camera, states);
  context.stroke();
  trace(context, camera, lakes);
  context.fillStyle = colours.water;
  context.fill();
  context.stroke();
}
