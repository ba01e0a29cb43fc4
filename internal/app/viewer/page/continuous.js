// The charts of continuous opinions: some nodes over time, the polarisation, and where the runs end.

import { colour, line } from "./canvas.js";
import { axes, ink } from "./charts.js";

/** @typedef {import("./api.js").Scenario} Scenario @typedef {import("./api.js").Drift} Drift */

/** A run that settles is drawn up to its end. @param {Scenario} scenario @param {Drift | undefined} drift @returns {number} */
function endOf(scenario, drift) {
  return scenario.until_consensus && drift ? Math.max((drift.points.length - 1) * drift.step, 1) : scenario.until;
}

/**
 * Marks the interventions and the present time.
 * @param {ReturnType<typeof axes>} chart @param {Scenario} scenario @param {number} now @param {number} end
 * @param {number} bottom @param {number} top
 */
function markTimes({ pen, x, y }, scenario, now, end, bottom, top) {
  for (const at of scenario.interventions) line(pen, [[x(at), y(bottom)], [x(at), y(top)]], "#d55e00", 1.5, [2, 3]);
  line(pen, [[x(Math.min(now, end)), y(bottom)], [x(Math.min(now, end)), y(top)]], "#1c2430");
}

/**
 * @param {HTMLCanvasElement} canvas @param {Scenario} scenario @param {[number, number]} range @param {Drift | undefined} drift
 * @param {number} now
 */
export function drawOpinions(canvas, scenario, [low, high], drift, now) {
  const end = endOf(scenario, drift);
  const chart = axes(canvas, 0, end, high, "time (colours: nodes, by their first opinion; black: the mean)", low);
  if (!drift?.points.length) return;
  const { pen, x, y } = chart;
  drift.points[0].opinions.forEach((_, node) => {
    const path = drift.points.map(({ opinions }, i) => [i * drift.step, opinions[node]]).filter(([, place]) => place >= 0);
    line(pen, path.map(([t, place]) => [x(t), y(low + (place / 1000) * (high - low))]), colour(Math.round((path[0]?.[1] ?? 0) / 10)), 0.8);
  });
  line(pen, drift.points.map(({ mean }, i) => [x(i * drift.step), y(mean)]), "#1c2430", 2);
  markTimes(chart, scenario, now, end, low, high);
}

/** @param {HTMLCanvasElement} canvas @param {Scenario} scenario @param {Drift | undefined} drift @param {number} now */
export function drawPolarisation(canvas, scenario, drift, now) {
  const end = endOf(scenario, drift);
  const top = Math.max(0, ...(drift?.points ?? []).map(({ variance, disagreement }) => Math.max(variance, disagreement ?? 0))) * 1.05 || 1;
  const chart = axes(canvas, 0, end, top, "time (blue: variance; dashed: disagreement)");
  if (!drift) return;
  const { pen, x, y } = chart;
  line(pen, drift.points.map(({ variance }, i) => [x(i * drift.step), y(variance)]), "#0072b2", 2);
  line(pen, drift.points.map(({ disagreement }, i) => [x(i * drift.step), y(disagreement ?? NaN)]), "#1c2430", 1.5, [5, 3]);
  markTimes(chart, scenario, now, end, 0, top);
}

/** @param {HTMLCanvasElement} canvas @param {[number, number]} range @param {number[]} shares */
export function drawEndings(canvas, [low, high], shares) {
  const top = Math.max(...shares, 0) * 1.05 || 1;
  const { pen, x, y } = axes(canvas, low, high, top, "opinion");
  const width = (x(high) - x(low)) / shares.length;
  shares.forEach((share, bin) => {
    pen.fillStyle = colour(Math.round((100 * (bin + 0.5)) / shares.length));
    pen.fillRect(x(low) + bin * width, y(share), width > 4 ? width - 1 : width, y(0) - y(share));
  });
  if (!shares.length) {
    pen.fillStyle = ink;
    pen.fillText("No run has ended yet", x((low + high) / 2), y(0.5));
  }
}
