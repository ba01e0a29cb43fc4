// The part of d3-force that the page uses. The folder d3 has its published files, and those of the three modules that it needs.

declare namespace d3 {
  interface Node { x: number; y: number }
  interface Force { strength(strength: number): this }
  interface Links extends Force {
    distance(distance: number): this;
    links(links: { source: number; target: number }[]): this;
  }
  interface Simulation {
    force(name: string, force: Force): this;
    alpha(): number;
    alpha(alpha: number): this;
    tick(): this;
    stop(): this;
  }
  function forceSimulation(nodes: Partial<Node>[]): Simulation;
  function forceLink(): Links;
  function forceManyBody(): Force;
  function forceX(): Force;
  function forceY(): Force;
}
