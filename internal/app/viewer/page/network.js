// The network, as nodes and edges or as a grid, with a flash for each change.

import { colour, line, prepare } from "./canvas.js";
import { Layout } from "./layout.js";

const flashMilliseconds = 450;
const dark = "#11151c";

/** @typedef {import("./api.js").Scene} Scene */

export class Network {
  /**
   * @param {HTMLCanvasElement} canvas @param {import("./api.js").View} view
   * @param {Network} [before] Its layout stays if it has the same nodes and edges.
   */
  constructor(canvas, view, before) {
    this.canvas = canvas;
    this.view = view;
    this.edges = view.edges;
    /** Those of the moment. @type {import("./api.js").Edges} */
    this.contacts = [];
    /** A grid has none. @type {Layout | undefined} */
    this.layout = view.columns ? undefined : (before?.layoutFor(view) ?? new Layout(view.names.length, view.edges));
    /** Where each node was last drawn. @type {(position: number) => number[]} */
    this.pixelOf = () => [0, 0];
    /** @type {(import("./api.js").Flash & {born: number})[]} */
    this.flashes = [];
  }

  /** Returns its layout, if that suits another view. @param {import("./api.js").View} view @returns {Layout | undefined} */
  layoutFor({ names, edges }) {
    return names.length === this.view.names.length && edges.join() === this.edges.join() ? this.layout : undefined;
  }

  /** Whether the next frame would differ, though the scene does not. */
  get moving() {
    return this.flashes.length > 0 || Boolean(this.layout?.moving);
  }

  /** @param {import("./api.js").State} state @param {boolean} flashing */
  take({ edges, contacts, flashes }, flashing) {
    this.contacts = contacts ?? [];
    if (edges) {
      this.edges = edges;
      this.layout?.follow(edges);
    }
    const born = performance.now();
    if (flashing && this.layout) this.flashes = [...this.flashes, ...flashes.map((flash) => ({ ...flash, born }))].slice(-120);
  }

  /** Returns the position of the node that is nearest to a pixel, or -1 if none is within a finger's reach. @param {number} x @param {number} y */
  nodeAt(x, y) {
    let [nearest, least] = [-1, Math.max(22, this.cell ?? 0)];
    for (let i = 0; i < this.view.nodes.length; i++) {
      const [across, down] = this.pixelOf(i);
      const distance = Math.hypot(across - x, down - y);
      if (distance < least) [nearest, least] = [i, distance];
    }
    return nearest;
  }

  /** @param {Scene} scene @param {number} chosen The position of the chosen person, or -1. */
  draw(scene, chosen) {
    const { pen, width, height } = prepare(this.canvas);
    const members = this.view.names.length;
    const outsiders = this.view.nodes.length - members;
    const room = height - (outsiders > 0 ? 24 : 0);
    const radius = Math.max(2, Math.min(9, Math.sqrt((width * room) / members) / 7));
    const ofMember = this.layout ? this.placeNodes(this.layout, width, room) : this.drawGrid(pen, scene, width, room);
    this.pixelOf = (i) => (i < members ? ofMember(i) : [((i - members + 0.5) / outsiders) * width, height - 12]);

    this.drawEdges(pen, this.edges, "#d3d8e0", this.edges.length > 5000 ? 0.3 : 0.8);
    this.drawEdges(pen, this.contacts, dark, this.contacts.length > 500 ? 0.6 : 2);
    this.drawFlashes(pen, scene, radius);
    for (let i = this.layout ? 0 : members; i < this.view.nodes.length; i++) {
      if (scene.opinion[i] >= 0) drawNode(pen, this.pixelOf(i), radius, scene.opinion[i], scene.held[i]);
    }
    if (chosen >= 0) {
      const [x, y] = this.pixelOf(chosen);
      pen.beginPath();
      pen.arc(x, y, radius + 7, 0, 2 * Math.PI);
      Object.assign(pen, { strokeStyle: dark, lineWidth: 2.5 });
      pen.stroke();
    }
  }

  /** @param {Layout} layout @param {number} width @param {number} height */
  placeNodes(layout, width, height) {
    layout.relax();
    const pixels = layout.fit(width, height, 14);
    return (/** @type {number} */ i) => pixels[i];
  }

  /** @param {CanvasRenderingContext2D} pen @param {Scene} scene @param {number} width @param {number} height */
  drawGrid(pen, scene, width, height) {
    const { columns } = this.view;
    const rows = this.view.names.length / columns;
    const cell = Math.min(width / columns, height / rows);
    this.cell = cell;
    const [left, top] = [(width - cell * columns) / 2, (height - cell * rows) / 2];
    const centre = (/** @type {number} */ i) => [left + ((i % columns) + 0.5) * cell, top + (Math.floor(i / columns) + 0.5) * cell];

    // A zealot's mark may cover its neighbours if the zealots are few. Otherwise it needs room, and without that its cell is dark.
    const leastMark = 6;
    const zealots = scene.held.filter((held) => held >= 0).length;
    const hasRoom = cell >= leastMark || zealots * leastMark ** 2 < 0.03 * rows * columns * cell ** 2;

    const image = new ImageData(columns, rows);
    const cells = new Uint32Array(image.data.buffer);
    for (let i = 0; i < cells.length; i++) cells[i] = pixel(scene.held[i] >= 0 && !hasRoom ? dark : colour(scene.opinion[i]));
    const small = new OffscreenCanvas(columns, rows);
    small.getContext("2d")?.putImageData(image, 0, 0);
    pen.imageSmoothingEnabled = cell * devicePixelRatio < 1;
    pen.drawImage(small, left, top, cell * columns, cell * rows);
    for (let i = 0; hasRoom && i < cells.length; i++) {
      if (scene.held[i] >= 0) drawNode(pen, centre(i), Math.max(cell, leastMark) / 2 - 1, scene.opinion[i], scene.held[i]);
    }
    return centre;
  }

  /** @param {CanvasRenderingContext2D} pen @param {import("./api.js").Edges} edges @param {string} strokeStyle @param {number} lineWidth */
  drawEdges(pen, edges, strokeStyle, lineWidth) {
    pen.beginPath();
    for (const [i, j] of edges) {
      const [[fromX, fromY], [toX, toY]] = [this.pixelOf(i), this.pixelOf(j)];
      pen.moveTo(fromX, fromY);
      pen.lineTo(toX, toY);
    }
    Object.assign(pen, { strokeStyle, lineWidth });
    pen.stroke();
  }

  /** @param {CanvasRenderingContext2D} pen @param {Scene} scene @param {number} radius */
  drawFlashes(pen, scene, radius) {
    const now = performance.now();
    this.flashes = this.flashes.filter(({ born }) => now - born < flashMilliseconds);
    for (const { source, node, born } of this.flashes) {
      const age = (now - born) / flashMilliseconds;
      pen.globalAlpha = 0.7 * (1 - age);
      if (source >= 0) line(pen, [this.pixelOf(source), this.pixelOf(node)], colour(scene.opinion[node]), 2);
      disc(pen, this.pixelOf(node), radius * (1.3 + age), colour(scene.opinion[node]));
    }
    pen.globalAlpha = 1;
  }
}

/** @param {CanvasRenderingContext2D} pen @param {number[]} at @param {number} radius @param {string} fill */
function disc(pen, [x, y], radius, fill) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
}

/**
 * A zealot is a square in the colour that it holds to. One that has been swayed has a dot of its present opinion.
 * @param {CanvasRenderingContext2D} pen @param {number[]} at @param {number} radius @param {number} opinion @param {number} held
 */
function drawNode(pen, at, radius, opinion, held) {
  if (held < 0) return disc(pen, at, radius, colour(opinion));
  Object.assign(pen, { fillStyle: colour(held), strokeStyle: dark, lineWidth: Math.min(1.5, 0.6 * radius) });
  pen.fillRect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius);
  pen.strokeRect(at[0] - radius, at[1] - radius, 2 * radius, 2 * radius);
  if (opinion !== held) disc(pen, at, 0.6 * radius, colour(opinion));
}

/** @type {Map<string, number>} */
const pixels = new Map();

/** Returns a colour as an image holds it. @param {string} shade @returns {number} */
function pixel(shade) {
  let known = pixels.get(shade);
  if (known === undefined) {
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(1, 1).getContext("2d"));
    pen.fillStyle = shade;
    pen.fillRect(0, 0, 1, 1);
    known = new Uint32Array(pen.getImageData(0, 0, 1, 1).data.buffer)[0];
    pixels.set(shade, known);
  }
  return known;
}
