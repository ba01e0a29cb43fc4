// The page's state: it asks the server ten times a second, and draws at the screen's rate.

import { get } from "./api.js";
import { colour } from "./canvas.js";
import { drawCurve, drawHistogram } from "./charts.js";
import { Network } from "./network.js";

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} type @returns {T}
 */
function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @param {string} id @param {string} text */
function say(id, text) {
  element(id, HTMLElement).textContent = text;
}

const count = (/** @type {number} */ n) => Math.round(n).toLocaleString("en");
const chooser = element("scenario", HTMLSelectElement);
const runInput = element("run", HTMLInputElement);
const time = element("time", HTMLInputElement);
const curveCanvas = element("curve", HTMLCanvasElement);
const networkCanvas = element("network", HTMLCanvasElement);
const experiment = await get("experiment");

/**
 * What is on the screen.
 * @type {{index: number, status: import("./api.js").Status, network: Network, scene: import("./api.js").Scene, run: number, curve: number[]} | undefined}
 */
let shown;
let playing = false;

/** @param {boolean} on */
function play(on) {
  playing = on;
  say("play", on ? "Pause" : "Play");
  if (on && time.valueAsNumber >= Number(time.max)) time.value = "0";
}

/** @param {import("./api.js").Scenario} scenario @param {import("./api.js").View} view */
function introduce(scenario, view) {
  time.max = String(scenario.until);
  runInput.max = String(scenario.runs - 1);
  if (runInput.valueAsNumber >= scenario.runs) runInput.value = runInput.max;
  const entry = (/** @type {string} */ mark, /** @type {string} */ text, ink = "") => {
    const [span, symbol] = [document.createElement("span"), document.createElement("b")];
    symbol.textContent = mark;
    symbol.style.color = ink;
    span.append(symbol, ` ${text}`);
    return span;
  };
  const entries = Array.from({ length: Math.min(scenario.opinions, 8) }, (_, o) => entry("●", `opinion ${o}`, colour(o)));
  entries.push(entry("■", "zealot"));
  if (!scenario.live) entries.push(entry("", "No events are kept, so the runs can be played only once all have ended."));
  if (view.complete) entries.push(entry("", "Everyone hears everyone."));
  if (view.names.length < view.total) entries.push(entry("", `Shown: ${view.names.length} of ${count(view.total)} nodes, around the best-connected one.`));
  element("legend", HTMLElement).replaceChildren(...entries);
  say("window", scenario.until_consensus ? "after the runs have ended" : `t = ${scenario.window[0]} to ${scenario.window[1]}`);
}

/** @param {import("./api.js").Scenario} scenario @param {import("./api.js").Status} status */
function report(scenario, { progress, mean_n1: mean, error_pct: error }) {
  const parts = [`${count(progress.runs)} of ${count(progress.total)} runs`, `${count(progress.events)} events`];
  parts.push(progress.ended ? progress.failure || "finished" : `${count(progress.rate)} a second`);
  if (progress.missed) parts.push(`${count(progress.missed)} events missed`);
  say("status", parts.join(" · "));
  element("progress", HTMLProgressElement).value = progress.runs / progress.total;
  const figures = [scenario.phi === null ? `no φ: ${scenario.note}` : `φ ${scenario.phi.toFixed(2)}`];
  if (mean !== null) figures.push(`mean ${mean.toFixed(2)}`);
  if (error !== null) figures.push(`relative error ${error.toFixed(2)}%`);
  say("figures", figures.join(" · "));
}

async function refresh() {
  const index = chooser.selectedIndex;
  const scenario = experiment.scenarios[index];
  const same = shown?.index === index ? shown : undefined;
  const status = same?.status.progress.ended && same.status.playable ? same.status : await get("status", { scenario: index });
  const run = status.playable ? Math.min(Math.max(Math.trunc(runInput.valueAsNumber || 0), 0), scenario.runs - 1) : 0;
  const drawn = scenario.redrawn && same?.run !== run ? undefined : same?.network;
  const network = drawn ?? new Network(networkCanvas, await get("network", { scenario: index, run }));
  if (!same) introduce(scenario, network.view);
  if (same && status.playable && !same.status.playable) time.value = time.max; // the live view hands over where it ended
  element("player", HTMLElement).hidden = !status.playable;

  const t = time.valueAsNumber;
  const loaded = same?.run === run && same.curve.length > 0 ? same : undefined;
  let scene = loaded?.scene;
  if (!scene || scene.t !== t) {
    scene = await get("state", status.playable ? { scenario: index, run, t } : { scenario: index });
    if (playing || !status.playable) network.flash(scene.flashes, status.playable);
  }
  const curve = loaded?.curve ?? (status.playable ? await get("run", { scenario: index, run }) : []);
  shown = { index, status, network, scene, run, curve };
  report(scenario, status);
  say("clock", `run ${run} · t = ${scene.t.toFixed(1)}${scene.n1 < 0 ? "" : ` · N1 = ${count(scene.n1)}`}`);
}

let lastFrame = performance.now();

/** @param {number} now */
function frame(now) {
  if (playing) {
    time.valueAsNumber += (Math.max(now - lastFrame, 0) / 1000) * Number(element("speed", HTMLSelectElement).value);
    if (time.valueAsNumber >= Number(time.max)) play(false);
  }
  lastFrame = now;
  if (shown) {
    const { status, scene } = shown;
    const scenario = experiment.scenarios[shown.index];
    shown.network.draw(scene);
    drawCurve(curveCanvas, scenario, experiment.points, status.curve, shown.curve, scene.t);
    drawHistogram(element("histogram", HTMLCanvasElement), scenario, status.histogram, status.bin_width);
    // What was drawn, for scripts that drive the page.
    curveCanvas.dataset.points = String(status.curve.length);
    Object.assign(networkCanvas.dataset, { run: shown.run, t: scene.t, opinions: scene.opinion.join() });
  }
  requestAnimationFrame(frame);
}

document.title = `${experiment.name} · Zealot`;
say("title", experiment.title || experiment.name);
for (const { name } of experiment.scenarios) chooser.add(new Option(name));
element("play", HTMLButtonElement).onclick = () => play(!playing);
element("controls", HTMLFormElement).onsubmit = (event) => event.preventDefault();
requestAnimationFrame(frame);
for (;;) {
  let pause = playing ? 40 : 100;
  try {
    await refresh();
  } catch (error) {
    say("status", `No answer from zealot watch (${error instanceof Error ? error.message : error})`);
    pause = 2000;
  }
  await new Promise((resolve) => setTimeout(resolve, pause));
}
