// The one clock that drives the map, and its timeline. Times are in periods.

import { html, icon } from "./dom.js";

const MINUTES_PER_SECOND = [5, 15, 30, 60];
const MOST_LANES = 6;

export class Clock {
  time = 0;
  isPlaying = false;
  minutesPerSecond = 15;

  /** `onRest` is called when the user leaves the clock at a time. */
  constructor(onChange, onHover, onRest) {
    this.onChange = onChange;
    this.onRest = onRest;
    this.button = html("button", { type: "button", class: "play", click: () => this.toggle() });
    this.readout = html("output", { class: "time" });
    this.date = html("small");
    this.lanes = html("div", { class: "lanes" });
    this.profile = html("canvas", { class: "profile" });
    this.ticks = html("div", { class: "ticks" });
    this.slider = html("input", {
      type: "range",
      step: 1,
      "aria-label": "Time",
      input: () => this.set(Number(this.slider.value)),
      change: onRest,
      pointermove: ({ clientX }) => this.data && onHover(this.timeAt(clientX), clientX),
      pointerleave: () => onHover(null),
    });
    this.needle = html("div", { class: "needle" });
    const speed = html(
      "select",
      {
        "aria-label": "Playback speed",
        title: "Playback speed",
        change: () => (this.minutesPerSecond = +speed.value),
      },
      MINUTES_PER_SECOND.map((value) => html("option", { value, selected: value === 15 }, `${value} min/s`)),
    );
    this.track = html(
      "div",
      { class: "track" },
      this.lanes,
      this.profile,
      this.ticks,
      this.needle,
      this.slider,
    );
    const face = html("div", { class: "face" }, this.readout, this.date);
    this.element = html("div", { class: "clock" }, this.button, face, this.track, speed);
    this.pause();
  }

  dateOf(time) {
    return new Date(this.data.startMs + Math.floor(time * this.data.periodMinutes) * 60000);
  }

  zulu(time) {
    return `${this.dateOf(time).toISOString().slice(11, 16)}Z`;
  }

  share(time) {
    const [first, last] = this.data.span;
    return Math.max(0, Math.min(1, (time - first) / (last - first)));
  }

  timeAt(clientX) {
    const { left, width } = this.track.getBoundingClientRect();
    const [first, last] = this.data.span;
    return Math.round(first + Math.max(0, Math.min(1, (clientX - left) / width)) * (last - first));
  }

  configure(data) {
    this.data = data;
    [this.slider.min, this.slider.max] = data.span;
    this.set(this.time);
  }

  set(time) {
    const [first, last] = this.data.span;
    this.time = Math.max(first, Math.min(last, time));
    this.slider.value = Math.floor(this.time);
    this.readout.value = this.zulu(this.time);
    this.slider.setAttribute("aria-valuetext", this.readout.value);
    this.date.textContent = this.dateOf(this.time).toUTCString().slice(0, 11);
    this.needle.style.left = `${100 * this.share(this.time)}%`;
    this.onChange();
  }

  toggle() {
    if (this.isPlaying) return this.pause();
    if (this.time >= this.data.span[1]) this.set(this.data.span[0]);
    this.showState(true);
    let before = performance.now();
    const advance = (now) => {
      const seconds = Math.max(0, Math.min(0.25, (now - before) / 1000));
      before = now;
      this.set(this.time + (seconds * this.minutesPerSecond) / this.data.periodMinutes);
      if (this.time >= this.data.span[1] || !this.element.isConnected) this.pause();
      else this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    const wasPlaying = this.isPlaying;
    this.showState(false);
    if (wasPlaying) this.onRest();
  }

  showState(isPlaying) {
    this.isPlaying = isPlaying;
    this.button.replaceChildren(icon(isPlaying ? "pause" : "play"));
    this.button.title = this.button.ariaLabel = isPlaying ? "Pause" : "Play";
  }

  /** Hour marks, a bar for each front and limit, and the day's profile of traffic and overloads. */
  drawTimeline(view, colours) {
    const width = this.track.clientWidth;
    if (!width) return;
    this.drawTicks(width);
    this.drawLanes(colours);
    Object.assign(this.profile, { width: 2 * width, height: 44 });
    const context = this.profile.getContext("2d");
    const bars = (counts, colour, opacity, height) => {
      const most = counts.reduce((a, b) => Math.max(a, b), 1);
      Object.assign(context, { fillStyle: colour, globalAlpha: opacity });
      counts.forEach((count, period) => {
        const [left, right] = [period, period + 1].map((time) => Math.round(2 * width * this.share(time)));
        if (count) context.fillRect(left, 44, right - left, -Math.max(3, (height * count) / most));
      });
    };
    if (view.traffic) bars(view.traffic.airborne, colours.muted, 0.35, 44);
    if (view.shading?.overloads) bars(view.shading.overloads, colours.overload, 0.9, 30);
  }

  drawTicks(width) {
    const { span, periodMinutes, startMs } = this.data;
    const hourOf = (time) => (startMs / 60000 + time * periodMinutes) / 60;
    const [first, last] = span.map(hourOf);
    const step =
      [0.25, 0.5, 1, 2, 3, 6, 12, 24, 168].find((hours) => (hours * width) / (last - first) > 48) ?? 720;
    const ticks = [];
    for (let hour = Math.ceil(first / step) * step; hour <= last; hour += step) {
      const text = new Date(hour * 3600000).toISOString().slice(11, step < 1 ? 16 : 13);
      ticks.push(html("span", { style: `left:${(100 * (hour - first)) / (last - first)}%` }, `${text}Z`));
    }
    this.ticks.replaceChildren(...ticks);
  }

  drawLanes(colours) {
    // A history has the first lane to itself, darker where there is more weather.
    const { bands, isHistory } = this.data;
    const ends = isHistory ? [Infinity] : [];
    const bars = bands.map(({ from, until, colour }) => {
      const [left, right] = [100 * this.share(from), 100 * this.share(until)];
      const style = `left:${left}%;width:${right - left}%;background:${colours[colour]}`;
      if (right === left) return null;
      if (isHistory && colour === "weather")
        return html("i", { style: `${style};border-radius:0;opacity:0.08` });
      const free = ends.findIndex((end) => end <= from);
      const lane =
        free >= 0 ? free : ends.length < MOST_LANES ? ends.length : ends.indexOf(Math.min(...ends));
      ends[lane] = Math.max(until, ends[lane] ?? until);
      return html("i", { style: `${style};top:calc(${lane} * var(--pitch))` });
    });
    this.lanes.style.setProperty("--pitch", ends.length > 4 ? "3px" : "4px");
    this.lanes.replaceChildren(...bars.filter(Boolean));
  }
}
