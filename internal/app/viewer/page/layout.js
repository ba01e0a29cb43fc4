// Where the nodes of a network lie, by d3-force.

const restingAlpha = 0.01;

export class Layout {
  /** @param {number} nodes @param {import("./api.js").Edges} edges */
  constructor(nodes, edges) {
    const unplaced = Array.from({ length: nodes }, () => ({}));
    this.links = d3.forceLink().distance(20);
    this.simulation = d3.forceSimulation(unplaced).stop(); // it has put them on a sunflower, which suits a graph without edges
    this.places = /** @type {d3.Node[]} */ (unplaced);
    this.simulation.force("links", this.links).force("charge", d3.forceManyBody());
    this.simulation.force("x", d3.forceX().strength(0.09)).force("y", d3.forceY().strength(0.09));
    this.key = "";
    this.simulation.alpha(0);
    this.follow(edges, 1);
  }

  /** Lets the nodes move to suit other edges. @param {import("./api.js").Edges} edges @param {number} [alpha] */
  follow(edges, alpha = 0.3) {
    const key = edges.join();
    if (key === this.key) return;
    this.key = key;
    this.links.links(edges.map(([source, target]) => ({ source, target })));
    this.simulation.alpha(Math.max(this.simulation.alpha(), alpha));
  }

  get moving() {
    return this.simulation.alpha() > restingAlpha;
  }

  /** Works for a part of one frame. */
  relax() {
    const end = performance.now() + 8;
    for (let step = 0; step < 10 && this.moving && (step === 0 || performance.now() < end); step++) this.simulation.tick();
  }

  /** Returns the nodes' pixels in a box, at one scale for both axes. @param {number} width @param {number} height @param {number} margin */
  fit(width, height, margin) {
    const xs = this.places.map(({ x }) => x);
    const ys = this.places.map(({ y }) => y);
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const scale = Math.min((width - 2 * margin) / (right - left || 1), (height - 2 * margin) / (bottom - top || 1));
    return this.places.map(({ x, y }) => [width / 2 + (x - (left + right) / 2) * scale, height / 2 + (y - (top + bottom) / 2) * scale]);
  }
}
