// Paints the map's layers. The ground changes with the camera, what lies on it with the period, and
// the air with every frame. Each starts from a copy of the one beneath.

import { drawAirports, drawSectorEdges, drawWaypoints, nodePixel, placeAirports } from "./airspace.js";
import { html, svg } from "./dom.js";
import { dot, frontElement, outline } from "./fronts.js";
import { drawOutlines } from "./outlines.js";
import { drawAirportAlerts, drawShading } from "./shading.js";
import { drawAircraft, drawFlight, drawReroutes, drawRotation, Positions } from "./traffic.js";

export const GROUND_COLOURS = {
  light: {
    water: "#e4ecf4",
    land: "#fbfcfd",
    border: "#d0d7e0",
    sectorEdge: "#4f74a347",
    text: "#1b2533",
    muted: "#77849a",
    aircraft: "#667388",
  },
  dark: {
    water: "#0b1119",
    land: "#18212d",
    border: "#2d394a",
    sectorEdge: "#7fa6d63d",
    text: "#e3e9f1",
    muted: "#8b99ad",
    aircraft: "#8494ab",
  },
};

export class Painter {
  // One opaque canvas is on the page, since without a GPU every further layer costs frames.
  air = html("canvas").getContext("2d", { alpha: false });
  period = html("canvas").getContext("2d", { alpha: false });
  ground = html("canvas").getContext("2d", { alpha: false });
  overlay = svg("svg", { class: "overlay" });
  positions = new Positions(0);

  constructor(map) {
    this.map = map;
  }

  resize(width, height) {
    const ratio = Math.min(devicePixelRatio, 2);
    for (const { canvas } of [this.air, this.period, this.ground])
      Object.assign(canvas, { width: width * ratio, height: height * ratio });
  }

  paintGround() {
    const { ground, map } = this;
    const { camera, airspace, colours, layers, outlines } = map;
    this.picked = Object.fromEntries(
      ["flight", "airport", "waypoint", "sector"].map((kind) => [kind, map.selected(kind)]),
    );
    camera.useScreen(ground);
    ground.fillStyle = colours.water;
    ground.fillRect(0, 0, camera.width, camera.height);
    if (outlines) drawOutlines(ground, camera, outlines, colours);
    drawSectorEdges(ground, camera, airspace, colours);
    if (layers.waypoints) drawWaypoints(ground, camera, airspace, colours);
    const { named, others } = placeAirports(camera, airspace);
    drawAirports(ground, others, colours);
    this.namedAirports = named;
    this.paintedPeriod = null;
  }

  paintPeriod(period) {
    const { camera, airspace, colours, layers } = this.map;
    const { shading, traffic } = this.map.view;
    this.cover(this.period, this.ground);
    if (shading && layers.shading) drawShading(this.period, camera, airspace, shading, period, colours);
    if (traffic && (layers.reroutes || layers.allReroutes) && !this.picked.flight.length)
      drawReroutes(
        this.period,
        camera,
        airspace,
        traffic,
        colours,
        layers.allReroutes ? null : period,
        layers.usual,
      );
    this.paintedPeriod = period;
  }

  cover(context, beneath) {
    context.resetTransform();
    context.drawImage(beneath.canvas, 0, 0);
    this.map.camera.useScreen(context);
  }

  paintSelection(context) {
    const { map } = this;
    const { camera, airspace, colours } = map;
    const { traffic } = map.view;
    for (const flight of this.picked.flight) {
      drawRotation(context, camera, airspace, traffic, flight, colours);
      drawFlight(context, camera, airspace, traffic, flight, colours);
    }
    context.strokeStyle = colours.text;
    context.lineWidth = 2;
    for (const node of [...this.picked.airport, ...this.picked.waypoint]) {
      context.beginPath();
      context.arc(...nodePixel(airspace, camera, node), 11, 0, 2 * Math.PI);
      context.stroke();
    }
    camera.useWorld(context);
    context.lineWidth = 2 / camera.scale;
    for (const sector of this.picked.sector) context.stroke(airspace.shapes[sector].path);
    camera.useScreen(context);
  }

  paintAir() {
    const { camera, airspace, colours, layers, clock } = this.map;
    const { shading, traffic } = this.map.view;
    if (this.paintedPeriod !== Math.floor(clock.time)) this.paintPeriod(Math.floor(clock.time));
    this.cover(this.air, this.period);
    this.positions.count = 0;
    if (traffic && layers.aircraft) {
      if (this.positions.flight.length < traffic.names.length)
        this.positions = new Positions(traffic.names.length);
      this.positions.update(traffic, airspace, camera, clock.time);
      this.air.globalAlpha = this.picked.flight.length ? 0.4 : 1;
      drawAircraft(this.air, camera, traffic, this.positions, colours);
      this.air.globalAlpha = 1;
    }
    if (shading) drawAirportAlerts(this.air, camera, airspace, shading, clock.time, colours);
    this.paintSelection(this.air);
    drawAirports(this.air, this.namedAirports, colours);
    this.overlay.replaceChildren(
      ...this.hovered(),
      ...this.restrictions(),
      ...this.fronts(),
      ...this.sketch(),
      ...this.aircraftRings(),
    );
  }

  hovered() {
    const { airspace, camera, hoveredSector } = this.map;
    const rings = airspace.shapes[hoveredSector]?.rings ?? [];
    return rings.map((ring) =>
      outline(
        ring.map((point) => camera.toScreen(point)),
        true,
        { class: "hovered" },
      ),
    );
  }

  fronts() {
    const { map } = this;
    return map.fronts.flatMap((front, index) => {
      if (!map.shows(front)) return [];
      const isSelected = map.data.editable && index === map.selectedFront;
      return frontElement(
        front,
        map.placeFront(front),
        isSelected && map.placeFront(front, front.until),
        isSelected,
      );
    });
  }

  /** Marks on whatever a restriction limits now, and the flow shape that waits for its rate. */
  restrictions() {
    const { camera, clock, data, flowShape } = this.map;
    const project = (points) => points.map((point) => camera.project(point));
    const marks = data.bands
      .filter(({ from, until, marks }) => marks && from <= clock.time && clock.time < until)
      .flatMap(({ marks }) => marks.map(project))
      .map((points) =>
        points.length > 1 ? outline(points, false, { class: "limit" }) : dot(points[0], 10, "limit"),
      );
    if (flowShape)
      marks.push(outline(project(flowShape.points), flowShape.closed, { class: "limit pending" }));
    return marks;
  }

  sketch() {
    const { camera, gestures, tool } = this.map;
    if (!gestures.sketch.length) return [];
    const points = gestures.sketch.map((point) => camera.project(point));
    const kind = tool.startsWith("flow") ? "limit pending" : "sketch";
    return [
      outline([...points, gestures.pointer ?? points.at(-1)], /area/i.test(tool), { class: kind }),
      ...points.map((point) => dot(point, 4, "vertex")),
    ];
  }

  aircraftRings() {
    const { flight, count, x, y } = this.positions;
    const places = this.picked.flight.map((one) => flight.subarray(0, count).indexOf(one));
    return places.filter((at) => at >= 0).map((at) => dot([x[at], y[at]], 8, "ring"));
  }
}
