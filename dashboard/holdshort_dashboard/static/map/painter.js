// Paints the map's layers. The ground changes only with the camera; the rest follows the clock.

import { drawAirports, drawSectorEdges, drawWaypoints, nodePixel } from "./airspace.js";
import { html, svg } from "./dom.js";
import { dot, frontElement, outline } from "./fronts.js";
import { drawOutlines } from "./outlines.js";
import { drawAirportAlerts, drawShading } from "./shading.js";
import { drawAircraft, drawFlight, drawReroutes, drawRotation, Positions } from "./traffic.js";

export const GROUND_COLOURS = {
  light: { water: "#e4ecf4", land: "#fbfcfd", border: "#d0d7e0", sectorEdge: "#4f74a347", text: "#1b2533", muted: "#77849a", aircraft: "#667388" },
  dark: { water: "#0b1119", land: "#18212d", border: "#2d394a", sectorEdge: "#7fa6d63d", text: "#e3e9f1", muted: "#8b99ad", aircraft: "#a3afc0" },
};

export class Painter {
  canvases = Array.from({ length: 3 }, () => html("canvas"));
  overlay = svg("svg", { class: "overlay" });
  positions = new Positions(0);

  constructor(map) {
    this.map = map;
    [this.ground, this.air, this.labels] = this.canvases.map((canvas) => canvas.getContext("2d"));
  }

  resize(width, height) {
    const ratio = Math.min(devicePixelRatio, 2);
    for (const canvas of this.canvases) Object.assign(canvas, { width: width * ratio, height: height * ratio });
  }

  clear(context) {
    this.map.camera.useScreen(context);
    context.clearRect(0, 0, this.map.camera.width, this.map.camera.height);
  }

  paintGround() {
    const { camera, airspace, colours, layers, outlines, view } = this.map;
    this.clear(this.ground);
    this.clear(this.labels);
    if (outlines) drawOutlines(this.ground, camera, outlines, colours);
    drawSectorEdges(this.ground, camera, airspace, colours);
    const isFlightPicked = this.map.selected("flight").length > 0;
    if (view.traffic && layers.reroutes && !isFlightPicked) drawReroutes(this.ground, camera, airspace, view.traffic, colours, layers.usual);
    if (layers.waypoints) drawWaypoints(this.labels, camera, airspace, colours);
    this.paintSelection(this.labels);
    drawAirports(this.labels, camera, airspace, colours);
  }

  paintSelection(context) {
    const { map } = this;
    const { camera, airspace, colours } = map;
    const { traffic } = map.view;
    for (const flight of map.selected("flight")) {
      drawRotation(context, camera, airspace, traffic, flight, colours);
      drawFlight(context, camera, airspace, traffic, flight, colours);
    }
    context.strokeStyle = colours.text;
    context.lineWidth = 2;
    for (const node of [...map.selected("airport"), ...map.selected("waypoint")]) {
      context.beginPath();
      context.arc(...nodePixel(airspace, camera, node), 11, 0, 2 * Math.PI);
      context.stroke();
    }
    camera.useWorld(context);
    context.lineWidth = 2 / camera.scale;
    for (const sector of map.selected("sector")) context.stroke(airspace.shapes[sector].path);
    camera.useScreen(context);
  }

  paintAir() {
    const { camera, airspace, colours, layers, clock } = this.map;
    const { shading, traffic } = this.map.view;
    this.clear(this.air);
    if (shading && layers.shading) drawShading(this.air, camera, airspace, shading, clock.time, colours);
    this.positions.count = 0;
    if (traffic && layers.aircraft) {
      if (this.positions.flight.length < traffic.names.length) this.positions = new Positions(traffic.names.length);
      this.positions.update(traffic, airspace, camera, clock.time);
      this.air.globalAlpha = this.map.selection.some(([kind]) => kind === "flight") ? 0.4 : 1;
      drawAircraft(this.air, camera, traffic, this.positions, colours);
      this.air.globalAlpha = 1;
    }
    if (shading) drawAirportAlerts(this.air, camera, airspace, shading, clock.time, colours);
    this.overlay.replaceChildren(...this.hovered(), ...this.restrictions(), ...this.fronts(), ...this.sketch(), ...this.aircraftRings());
  }

  hovered() {
    const { airspace, camera, hoveredSector } = this.map;
    const rings = airspace.shapes[hoveredSector]?.rings ?? [];
    return rings.map((ring) => outline(ring.map((point) => camera.toScreen(point)), true, { class: "hovered" }));
  }

  fronts() {
    const { map } = this;
    return map.fronts.flatMap((front, index) => {
      if (!map.shows(front)) return [];
      const isSelected = map.data.editable && index === map.selectedFront;
      return frontElement(front, map.placeFront(front), isSelected && map.placeFront(front, front.until), isSelected);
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
        points.length > 1 ? outline(points, false, { class: "limit" }) : dot(points[0], 12, "limit"),
      );
    if (flowShape) marks.push(outline(project(flowShape.points), flowShape.closed, { class: "limit pending" }));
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
    const places = this.map.selected("flight").map((one) => flight.subarray(0, count).indexOf(one));
    return places.filter((at) => at >= 0).map((at) => dot([x[at], y[at]], 8, "ring"));
  }
}
