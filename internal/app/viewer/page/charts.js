// The curve of N1, a run's shares, and the histogram.

import { colour, line, prepare } from "./canvas.js";

export const ink = "#566070";
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

/** @param {number} low @param {number} high @param {number} most @returns {number[]} */
function ticks(low, high, most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = power * ([1, 2, 5].find((m) => (high - low) / (m * power) <= most) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Draws the axes, and returns the maps from values to pixels.
 * @param {HTMLCanvasElement} canvas
 * @param {number} left @param {number} right @param {number} top @param {string} label @param {number} [bottom]
 */
export function axes(canvas, left, right, top, label, bottom = 0) {
  const { pen, width, height } = prepare(canvas);
  const x = (/** @type {number} */ v) => 44 + ((v - left) / (right - left)) * (width - 58);
  const y = (/** @type {number} */ v) => height - 36 - ((v - bottom) / (top - bottom)) * (height - 54);
  Object.assign(pen, { fillStyle: ink, textAlign: "right", textBaseline: "middle" });
  for (const v of ticks(bottom, top, 5)) {
    line(pen, [[x(left), y(v)], [x(right), y(v)]], v === 0 ? ink : "#e8ebef");
    pen.fillText(compact.format(v), 38, y(v));
  }
  pen.textAlign = "center";
  for (const v of ticks(left, right, Math.max(2, width / 70))) pen.fillText(compact.format(v), x(v), height - 24);
  pen.fillText(label, width / 2 + 15, height - 8);
  return { pen, x, y };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./api.js").Scenario} scenario
 * @param {number} points The steps into which the curves divide a run.
 * @param {number[]} mean
 * @param {number[]} run The run that the network shows.
 * @param {number} now
 */
export function drawCurve(canvas, scenario, points, mean, run, now) {
  const { until, n, phi } = scenario;
  const { pen, x, y } = axes(canvas, 0, until, n, run.length ? "time (thick: mean of the runs; thin: this run)" : "time");
  const trace = (/** @type {number[]} */ values) => values.map((v, i) => [x((i * until) / points), y(v)]);
  pen.fillStyle = "#0072b210";
  pen.fillRect(x(scenario.window[0]), y(n), x(scenario.window[1]) - x(scenario.window[0]), y(0) - y(n));
  Object.assign(pen, { fillStyle: "#b04a00", textAlign: "left" });
  for (const at of scenario.interventions) line(pen, [[x(at), y(0)], [x(at), y(n)]], "#d55e00", 1.5, [2, 3]);
  if (scenario.interventions.length) pen.fillText("intervention", Math.min(x(scenario.interventions[0]), x(until) - 70), y(n) - 9);
  line(pen, trace(run), "#8b95a3");
  line(pen, trace(mean), colour(1), 2.5);
  if (phi !== null) {
    line(pen, [[x(scenario.interventions.at(-1) ?? 0), y(phi)], [x(until), y(phi)]], "#1c2430", 1, [6, 4]);
    Object.assign(pen, { fillStyle: "#1c2430", textAlign: "right" });
    pen.fillText("φ", x(until) + 12, y(phi));
  }
  if (run.length) line(pen, [[x(now), y(0)], [x(now), y(n)]], "#1c2430");
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./api.js").Scenario} scenario
 * @param {number} points
 * @param {import("./api.js").Course | undefined} course
 * @param {number} now
 */
export function drawCourse(canvas, { until, interventions }, points, course, now) {
  const hasLinks = course?.active_links.some((share) => share !== null);
  const { pen, x, y } = axes(canvas, 0, until, 1, hasLinks ? "time (colours: the opinions; black: active links)" : "time");
  const trace = (/** @type {(number | null)[]} */ values) => values.map((v, i) => [x((i * until) / points), y(v ?? NaN)]);
  for (const at of interventions) line(pen, [[x(at), y(0)], [x(at), y(1)]], "#d55e00", 1.5, [2, 3]);
  if (!course) return;
  line(pen, trace(course.active_links), "#1c2430", 1.5);
  course.shares.forEach((shares, opinion) => line(pen, trace(shares ?? []), colour(opinion), 1.6));
  line(pen, [[x(now), y(0)], [x(now), y(1)]], "#1c2430");
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {import("./api.js").Scenario} scenario
 * @param {number[]} shares
 * @param {number} binWidth
 */
export function drawHistogram(canvas, scenario, shares, binWidth) {
  const first = shares.findIndex((share) => share > 0);
  const last = shares.findLastIndex((share) => share > 0);
  const [left, right] = first < 0 ? [0, scenario.n] : [(first - 3) * binWidth, (last + 3) * binWidth];
  const top = Math.max(...shares, 0) * 1.05 || 1;
  const { pen, x, y } = axes(canvas, Math.max(left, -1), right, top, binWidth > 1 ? `N1, in bins of ${binWidth}` : "N1");
  const width = x(binWidth) - x(0);
  pen.fillStyle = colour(1);
  shares.forEach((share, i) => {
    if (share > 0) pen.fillRect(x(i * binWidth - 0.5), y(share), width > 4 ? width - 1 : width, y(0) - y(share));
  });
  if (first < 0) {
    pen.fillStyle = ink;
    const reason = scenario.until_consensus ? "No run has ended yet" : `The window opens at t = ${scenario.window[0]}`;
    pen.fillText(reason, x(scenario.n / 2), y(0.5));
  } else if (scenario.phi !== null && scenario.phi > left && scenario.phi < right) {
    line(pen, [[x(scenario.phi), y(0)], [x(scenario.phi), y(top)]], "#1c2430", 1, [6, 4]);
    pen.fillStyle = "#1c2430";
    pen.fillText("φ", x(scenario.phi), y(top) - 9);
  }
}
