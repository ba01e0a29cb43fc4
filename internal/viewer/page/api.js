// The server's answers.

/**
 * @typedef {object} Scenario
 * @property {string} name
 * @property {number} n
 * @property {number} runs
 * @property {number} until
 * @property {[number, number]} window
 * @property {number | null} phi
 * @property {string} note
 * @property {number} opinions
 * @property {boolean} redrawn each run has a graph of its own
 * @property {boolean} live run 0 keeps its events, and so can be followed as it runs
 * @property {boolean} until_consensus its runs end at their first consensus, before the window opens
 * @property {number[]} interventions
 *
 * @typedef {{name: string, title: string, points: number, scenarios: Scenario[]}} Experiment
 * @typedef {{runs: number, total: number, events: number, missed: number, rate: number, ended: boolean, failure: string}} Progress
 *
 * @typedef {object} Status
 * @property {Progress} progress
 * @property {boolean} playable
 * @property {number} runs
 * @property {number | null} mean_n1
 * @property {number | null} error_pct
 * @property {number[]} curve
 * @property {number[]} histogram
 * @property {number} bin_width
 *
 * @typedef {{names: string[], edges: [number, number][], total: number, complete: boolean}} View
 * @typedef {{seq: number, source: number, node: number}} Flash
 * @typedef {{t: number, n1: number, opinion: number[], zealot: boolean[], flashes: Flash[]}} Scene
 * @typedef {{experiment: Experiment, status: Status, network: View, state: Scene, run: number[]}} Routes
 */

/**
 * @template {keyof Routes} R
 * @param {R} route
 * @param {Record<string, number>} [query]
 * @returns {Promise<Routes[R]>}
 */
export async function get(route, query = {}) {
  const pairs = Object.entries(query).map(([key, value]) => [key, String(value)]);
  const response = await fetch(`api/${route}?${new URLSearchParams(pairs)}`);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
