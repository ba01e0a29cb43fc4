// The network: a force layout, the nodes' opinions, and a flash for each change.

import { colour, line, prepare } from "./canvas.js";

const flashMilliseconds = 450;

export class Network {
  /** @param {HTMLCanvasElement} canvas @param {import("./api.js").View} view */
  constructor(canvas, view) {
    this.canvas = canvas;
    this.view = view;
    // A sunflower: the layout of a complete graph, and the start for any other.
    this.places = view.names.map((_, i) => [Math.sqrt(i + 0.5) * Math.cos(i * 2.39996), Math.sqrt(i + 0.5) * Math.sin(i * 2.39996)]);
    this.heat = view.edges.length ? Math.sqrt(view.names.length) / 3 : 0;
    /** @type {number[][]} */
    this.pixels = [];
    /** @type {(import("./api.js").Flash & {born: number})[]} */
    this.flashes = [];
    this.lastSeq = -1;
    canvas.onmousemove = ({ offsetX, offsetY }) => {
      const near = this.pixels.findIndex(([x, y]) => Math.hypot(x - offsetX, y - offsetY) < 8);
      canvas.title = near < 0 ? "" : (view.names[near] ?? "an added node");
    };
  }

  /** One step of Fruchterman and Reingold's layout, with a pull to the centre that keeps loose nodes in sight. */
  relax() {
    const { places } = this;
    const moves = places.map(([x, y]) => [-x * 0.6, -y * 0.6]);
    /** @param {number} i @param {number} j @param {number} dx @param {number} dy */
    const push = (i, j, dx, dy) => {
      moves[i][0] += dx;
      moves[i][1] += dy;
      moves[j][0] -= dx;
      moves[j][1] -= dy;
    };
    for (let i = 0; i < places.length; i++) {
      for (let j = 0; j < i; j++) {
        const dx = places[i][0] - places[j][0];
        const dy = places[i][1] - places[j][1];
        const square = dx * dx + dy * dy + 0.01;
        push(i, j, dx / square, dy / square);
      }
    }
    const spring = Math.min(1, places.length / this.view.edges.length) ** 1.5;
    for (const [i, j] of this.view.edges) push(i, j, (places[j][0] - places[i][0]) * spring, (places[j][1] - places[i][1]) * spring);
    moves.forEach(([dx, dy], i) => {
      const scale = Math.min(0.3, this.heat / (Math.hypot(dx, dy) + 1e-9));
      places[i][0] += dx * scale;
      places[i][1] += dy * scale;
    });
    this.heat *= 0.97;
  }

  /** @param {import("./api.js").Flash[]} flashes @param {boolean} fresh Whether all are new, as in the player. */
  flash(flashes, fresh) {
    const born = performance.now();
    for (const flash of flashes) if (fresh || flash.seq > this.lastSeq) this.flashes.push({ ...flash, born });
    this.lastSeq = flashes.at(-1)?.seq ?? this.lastSeq;
    this.flashes = this.flashes.slice(-120);
  }

  /** @param {import("./api.js").Scene} scene */
  draw(scene) {
    for (let step = 0; step < 6 && this.heat > 0.005; step++) this.relax();
    const { pen, width, height } = prepare(this.canvas);
    const added = scene.opinion.length - this.places.length;
    const margin = added > 0 ? 32 : 14;
    const fit = (/** @type {number} */ axis, /** @type {number} */ size) => {
      const values = this.places.map((place) => place[axis]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      return values.map((v) => margin + (high > low ? (v - low) / (high - low) : 0.5) * (size - 2 * margin));
    };
    const ys = fit(1, height);
    this.pixels = fit(0, width).map((x, i) => [x, ys[i]]);
    for (let i = 0; i < added; i++) this.pixels.push([((i + 0.5) / added) * width, height - 10]);
    const radius = Math.max(2.5, Math.min(9, Math.sqrt((width * height) / this.pixels.length) / 7));

    pen.beginPath();
    for (const [i, j] of this.view.edges) {
      pen.moveTo(this.pixels[i][0], this.pixels[i][1]);
      pen.lineTo(this.pixels[j][0], this.pixels[j][1]);
    }
    Object.assign(pen, { strokeStyle: "#dfe3e9", lineWidth: 0.8 });
    pen.stroke();

    const now = performance.now();
    this.flashes = this.flashes.filter(({ born }) => now - born < flashMilliseconds);
    for (const { source, node, born } of this.flashes) {
      const age = (now - born) / flashMilliseconds;
      const [x, y] = this.pixels[node];
      pen.globalAlpha = 0.7 * (1 - age);
      if (source >= 0) line(pen, [this.pixels[source], [x, y]], colour(scene.opinion[node]), 2);
      pen.beginPath();
      pen.arc(x, y, radius * (1.3 + age), 0, 2 * Math.PI);
      pen.fillStyle = colour(scene.opinion[node]);
      pen.fill();
    }
    Object.assign(pen, { globalAlpha: 1, lineWidth: 1.5 });
    this.pixels.forEach(([x, y], i) => {
      if (scene.opinion[i] < 0 && i >= this.places.length) return;
      pen.beginPath();
      if (scene.zealot[i]) pen.rect(x - radius, y - radius, 2 * radius, 2 * radius);
      else pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fillStyle = scene.opinion[i] < 0 ? "#c5cad2" : colour(scene.opinion[i]);
      pen.strokeStyle = scene.zealot[i] ? "#11151c" : "#ffffff";
      pen.fill();
      pen.stroke();
    });
  }
}
