// The server's answers.

/**
 * @typedef {object} Scenario
 * @property {string} name
 * @property {number} n
 * @property {number} runs
 * @property {number} until where its curves end
 * @property {number} limit where its runs end at the latest
 * @property {[number, number]} window
 * @property {number | null} phi
 * @property {string} note
 * @property {number} opinions
 * @property {[number, number] | null} range of continuous opinions, which a scene has in hundredths of it
 * @property {number} speed at which it is played at first
 * @property {boolean} redrawn each run has a graph of its own
 * @property {boolean} until_consensus its runs end at their first consensus, or once they have settled, before the window opens
 * @property {number[]} interventions when they begin and end
 * @property {string[]} plans what they do
 *
 * @typedef {{name: string, title: string, points: number, scenarios: Scenario[]}} Experiment
 * @typedef {{runs: number, total: number, events: number, missed: number, rate: number, ended: boolean, failure: string}} Progress
 *
 * @typedef {object} Status
 * @property {Progress} progress
 * @property {boolean} playable
 * @property {number} running the scenario that is under way, or -1
 * @property {number} runs
 * @property {number | null} mean_n1
 * @property {number | null} error_pct
 * @property {number | null} mean of continuous opinions, at the ends of the runs
 * @property {number | null} variance likewise
 * @property {number[]} curve
 * @property {number[]} histogram
 * @property {number} bin_width
 *
 * @typedef {[number, number][]} Edges
 * @typedef {{names: string[], nodes: number[], edges: Edges, total: number, columns: number, notes: string[]}} View
 * @typedef {{seq: number, source: number, node: number}} Flash
 * @typedef {{t: number, n1: number, mean?: number, packed: string, flashes: Flash[], edges?: Edges, contacts?: Edges}} State
 * @typedef {{step: number, points: {mean: number, variance: number, disagreement: number | null, opinions: number[]}[]}} Drift
 * @typedef {{n1: number[], shares: (number[] | null)[], active_links: (number | null)[], drift?: Drift}} Course
 * @typedef {{node: number, name: string, label: string, attributes: [string, string][]}} Person
 *
 * @typedef {object} Routes
 * @property {{id: string, waiting: string}} showing
 * @property {Experiment} experiment
 * @property {Status} status
 * @property {View} network
 * @property {State} state
 * @property {Course} course
 * @property {Person[]} people
 *
 * @typedef {<R extends keyof Routes>(route: R, query?: Record<string, number | string>) => Promise<Routes[R]>} Get
 */

/** The server shows something else than this page does. */
export class Replaced extends Error {}

const tab = Math.random().toString(36).slice(2);

/**
 * Returns a function that asks about one thing that the server shows, for this tab's own player.
 * @param {string} showing @returns {Get}
 */
export function asking(showing) {
  return async (route, query = {}) => {
    const pairs = Object.entries({ ...query, showing, tab }).map(([key, value]) => [key, String(value)]);
    const response = await fetch(`api/${route}?${new URLSearchParams(pairs)}`).catch(() => {
      throw new Error("No answer from zealot watch. The page goes on once that runs again.");
    });
    if (response.status === 409) throw new Replaced();
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
}

/** @typedef {{t: number, n1: number, mean?: number, opinion: Int8Array, held: Int8Array}} Scene Both are -1 where a node has none. */

/** @param {State} state @returns {Scene} */
export function unpack({ t, n1, mean, packed }) {
  const bytes = atob(packed);
  const opinion = new Int8Array(bytes.length / 2);
  const held = new Int8Array(bytes.length / 2);
  for (let i = 0; i < opinion.length; i++) {
    opinion[i] = bytes.charCodeAt(2 * i);
    held[i] = bytes.charCodeAt(2 * i + 1);
  }
  return { t, n1, mean, opinion, held };
}
