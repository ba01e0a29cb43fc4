// What the page says of the experiment, the scenario and the picture.

import { colour, scale } from "./canvas.js";
import { count, element, say } from "./dom.js";

/** @param {string} mark @param {string} text @param {string} [ink] */
function entry(mark, text, ink = "") {
  const [span, symbol] = [document.createElement("span"), document.createElement("b")];
  symbol.textContent = mark;
  symbol.style.color = ink;
  span.append(symbol, ` ${text}`);
  return span;
}

/** @param {[number, number]} range */
function scaleEntry([low, high]) {
  const [span, bar] = [document.createElement("span"), document.createElement("i")];
  bar.style.background = `linear-gradient(to right, ${scale.join()})`;
  span.append(`opinion ${low} `, bar, ` ${high}`);
  return span;
}

/** @param {import("./api.js").Scenario} scenario @param {import("./api.js").View} view @param {import("./api.js").Scene} scene */
export function sayLegend(scenario, view, scene) {
  const entries = Array.from({ length: Math.min(scenario.opinions, 8) }, (_, o) => entry("●", `opinion ${o}`, colour(o)));
  if (scenario.range) entries.push(scaleEntry(scenario.range));
  if (scene.held.some((held) => held >= 0)) entries.push(entry("■", "zealot"));
  if (scene.held.some((held, i) => held >= 0 && held !== scene.opinion[i])) entries.push(entry("▣", "zealot swayed to the dot's opinion"));
  if (view.nodes.length > view.names.length) entries.push(entry("", "Outsiders join along the foot."));
  entries.push(...view.notes.map((note) => entry("", note)));
  const legend = element("legend", HTMLElement);
  if (legend.textContent !== entries.map(({ textContent }) => textContent).join("")) legend.replaceChildren(...entries);
}

/** @param {import("./api.js").Scenario} scenario @param {import("./api.js").Status} status */
export function sayFigures(scenario, status) {
  const { progress, runs, mean_n1: mean, error_pct: error } = status;
  const changes = scenario.range ? "moves" : "events";
  const parts = [`${count(progress.runs)} of ${count(progress.total)} runs`, `${count(progress.events)} ${changes}`];
  if (!progress.ended) parts.push(`${count(progress.rate)} a second`);
  else parts.push(progress.failure ? "stopped" : "finished");
  if (progress.missed) parts.push(`${count(progress.missed)} ${changes} missed`);
  say("status", parts.join(" · "));
  element("progress", HTMLProgressElement).value = progress.runs / progress.total;

  const soFar = runs < scenario.runs ? " so far" : "";
  const figures = [scenario.phi === null ? `no φ: ${scenario.note}` : `φ ${scenario.phi.toFixed(2)}`];
  if (mean !== null) figures.push(`mean${soFar} ${mean.toFixed(2)}`);
  if (error !== null) figures.push(`relative error${soFar} ${error.toFixed(2)}%`);
  const [opens, closes] = scenario.window.map((t) => Number(t.toPrecision(7)));
  const window = scenario.until_consensus ? "after the runs have ended" : `t = ${opens} to ${closes}`;
  const outcome = status.mean === null ? "" : `mean${soFar} ${status.mean.toPrecision(3)} · variance ${status.variance?.toPrecision(3)}`;
  say("figures", scenario.range ? "" : figures.join(" · "));
  say("window", scenario.range ? outcome : window);
  say("plans", scenario.plans.join(" ") || "This scenario has none. One would make some people zealots at a set time.");
}

/** Shows a problem, or none for "". If stale, the pictures are not what the controls ask for. @param {string} text @param {boolean} stale */
export function sayProblem(text, stale) {
  say("problem", text);
  element("problem", HTMLElement).hidden = !text;
  document.body.classList.toggle("stale", stale);
}
