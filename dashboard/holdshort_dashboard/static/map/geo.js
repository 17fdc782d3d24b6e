// The Mercator projection, in degrees of longitude with y growing southwards, and plane geometry.

export const RADIANS = Math.PI / 180;
export const NM_PER_DEGREE = 60.04;
const clampLatitude = (lat) => Math.max(-85, Math.min(85, lat));

export const toY = (lat) => -Math.asinh(Math.tan(clampLatitude(lat) * RADIANS)) / RADIANS;
export const toLatitude = (y) => clampLatitude(Math.atan(Math.sinh(-y * RADIANS)) / RADIANS);

/** The same meridian, within half a turn of `centre`, so that a region can span the 180th. */
export const near = (lon, centre) => lon - 360 * Math.round((lon - centre) / 360);

/** Where a point is after `nm` on a true heading, by the engine's rule. A negative distance undoes the move. */
export function travel([lon, lat], heading, nm) {
  const degrees = nm / NM_PER_DEGREE;
  const endLat = clampLatitude(lat + degrees * Math.cos(heading * RADIANS));
  return [lon + (degrees * Math.sin(heading * RADIANS)) / Math.cos(((lat + endLat) / 2) * RADIANS), endLat];
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const mean = (points) => [0, 1].map((i) => points.reduce((sum, p) => sum + p[i], 0) / points.length);

export function distanceToSegment(point, a, b) {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  const along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.max(0, Math.min(1, along));
  return distance(point, [a[0] + share * dx, a[1] + share * dy]);
}

export function segments(points, closed) {
  const pairs = points.map((point, i) => [point, points[(i + 1) % points.length]]);
  return closed ? pairs : pairs.slice(0, -1);
}

/** By the even-odd rule, so holes and self-crossing rings work. */
export function contains(rings, [x, y]) {
  let inside = false;
  for (const ring of rings) {
    for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
      const [[ax, ay], [bx, by]] = [ring[i], ring[j]];
      if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
    }
  }
  return inside;
}

/** [left, top, right, bottom] */
export function boxOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    box[0] = Math.min(box[0], x);
    box[1] = Math.min(box[1], y);
    box[2] = Math.max(box[2], x);
    box[3] = Math.max(box[3], y);
  }
  return box;
}

export function pathOf(rings) {
  const path = new Path2D();
  for (const ring of rings) {
    ring.forEach(([x, y], i) => (i ? path.lineTo(x, y) : path.moveTo(x, y)));
    path.closePath();
  }
  return path;
}
