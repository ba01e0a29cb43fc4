// One experiment on the screen. It asks the server for what has changed, and draws only when something has.

import { unpack } from "./api.js";
import { colourAs } from "./canvas.js";
import { drawCourse, drawCurve, drawHistogram } from "./charts.js";
import { drawEndings, drawOpinions, drawPolarisation } from "./continuous.js";
import { count, element, say } from "./dom.js";
import { Moment } from "./moment.js";
import { Network } from "./network.js";
import { describe, offerSearch } from "./people.js";
import { sayFigures, sayLegend, sayProblem } from "./words.js";

const networkCanvas = element("network", HTMLCanvasElement);
const curveCanvas = element("curve", HTMLCanvasElement);
const courseCanvas = element("course", HTMLCanvasElement);
const histogramCanvas = element("histogram", HTMLCanvasElement);

/**
 * All that is drawn. It is replaced as a whole, so the pictures always belong together.
 * @typedef {object} Shown
 * @property {number} index of the scenario
 * @property {number} run
 * @property {string} key tells one run from another, and the live view from the player
 * @property {import("./api.js").Status} status
 * @property {Network} network
 * @property {import("./api.js").Scene} scene
 * @property {number} node the chosen person, or -1
 * @property {number} included who was added to a sample, or -1
 * @property {import("./api.js").Person | undefined} person
 */

export class Screen {
  /** @param {import("./api.js").Get} get @param {import("./api.js").Experiment} experiment @param {() => void} wake */
  constructor(get, experiment, wake) {
    this.get = get;
    this.experiment = experiment;
    /** @type {Shown | undefined} */
    this.shown = undefined;
    /** @type {{key: string, course: import("./api.js").Course} | undefined} */
    this.course = undefined;
    this.loadingCourse = false;
    /** @type {{key: string, error: unknown} | undefined} */
    this.courseFailure = undefined;
    this.frameRequest = 0;
    this.frames = 0;
    this.playedAt = 0;
    this.moment = new Moment(experiment, wake);

    const continuous = experiment.scenarios[0].range !== null;
    colourAs(continuous);
    document.body.dataset.opinions = continuous ? "continuous" : "discrete";
    for (const canvas of [curveCanvas, courseCanvas, histogramCanvas]) canvas.ariaLabel = canvas.dataset[document.body.dataset.opinions] ?? "";
    document.title = `${experiment.name} · Zealot`;
    say("title", experiment.title || experiment.name);
    offerSearch((find) => get("people", { scenario: this.moment.index, find }), (person) => this.moment.choose({ person }));
    this.listen();

    // Waiting for the next frame would leave the old pictures stretched in this one, which may be the one that is saved.
    this.resizing = new ResizeObserver(() => this.shown && this.draw(this.shown));
    for (const canvas of document.querySelectorAll("canvas")) this.resizing.observe(canvas);
  }

  close() {
    this.resizing.disconnect();
    cancelAnimationFrame(this.frameRequest);
    this.shown = undefined;
  }

  listen() {
    /** @param {number} position */
    const choose = (position) => this.moment.choose({ person: this.shown?.network.view.nodes[position] ?? -1 });
    networkCanvas.onclick = ({ offsetX, offsetY }) => choose(this.shown?.network.nodeAt(offsetX, offsetY) ?? -1);
    networkCanvas.onmousemove = ({ offsetX, offsetY }) => {
      const network = this.shown?.network;
      networkCanvas.title = network?.view.names[network.nodeAt(offsetX, offsetY)] ?? "";
    };
    networkCanvas.onkeydown = (event) => {
      const view = this.shown?.network.view;
      const row = view?.columns || 1;
      const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -row, ArrowDown: row }[event.key];
      if (event.key === "Escape") choose(-1);
      if (!view || !step) return;
      event.preventDefault();
      const now = view.nodes.indexOf(this.moment.person);
      choose(now < 0 ? 0 : (now + step + view.nodes.length) % view.nodes.length);
    };
  }

  /** Brings the screen up to date, and returns after how many milliseconds that is due again. */
  async refresh() {
    const { moment, shown } = this;
    const index = Math.max(moment.index, 0);
    const settled = shown?.index === index && shown.status.progress.ended && shown.status.playable;
    const status = settled && moment.playing ? shown.status : await this.get("status", { scenario: index });
    if (moment.name === null && status.running >= 0 && status.running !== index) {
      moment.followed = status.running;
      moment.show();
      return 0;
    }
    if (index !== Math.max(moment.index, 0)) return 0;
    element("content", HTMLElement).hidden = false;
    element("player", HTMLElement).hidden = !status.playable;
    sayFigures(moment.scenario, status);
    const objection = moment.objection(status.playable);
    if (objection) {
      sayProblem(objection, true);
      return 1000;
    }

    this.keepTime(status);
    const next = await this.load(index, status);
    const ofCourse = this.courseFailure?.key === next.key ? this.courseFailure.error : undefined;
    sayProblem(status.progress.failure || (ofCourse instanceof Error ? ofCourse.message : ""), false);
    this.shown = next;
    if (!this.looksAsBefore(shown)) this.redraw();
    if (moment.playing) return 30;
    return status.progress.ended ? 1000 : 100;
  }

  /** Whether there is nothing new to draw. @param {Shown | undefined} before */
  looksAsBefore(before) {
    const figures = (/** @type {Shown | undefined} */ s) => JSON.stringify([s?.key, s?.node, s?.scene.t, s?.status.curve, s?.status.histogram]);
    return figures(before) === figures(this.shown);
  }

  /** @param {import("./api.js").Status} status */
  keepTime({ playable }) {
    const { moment, shown } = this;
    if (playable && moment.t === null) {
      moment.t = shown ? moment.scenario.until : 0; // the live view hands over where it ended
      moment.show();
    }
    const now = performance.now();
    if (moment.playing && this.playedAt) moment.advance((now - this.playedAt) / 1000);
    this.playedAt = moment.playing ? now : 0;
  }

  /** @param {number} index @param {import("./api.js").Status} status @returns {Promise<Shown>} */
  async load(index, status) {
    const { run, t, person: node, playing } = this.moment;
    /** @type {Record<string, number>} */
    const query = status.playable ? { scenario: index, run } : { scenario: index };
    const key = JSON.stringify(query);
    const before = this.shown?.key === key ? this.shown : undefined;
    const lacksPerson = node >= 0 && node !== before?.node && !before?.network.view.nodes.includes(node);
    const included = lacksPerson ? node : (before?.included ?? -1);
    const asked = { ...query, person: included };

    let { network, scene, person } = before ?? {};
    if (!network || included !== before?.included) {
      network = new Network(networkCanvas, await this.get("network", asked), this.shown?.network);
      scene = undefined;
    }
    if (!scene || !status.playable || scene.t !== t) {
      const state = await this.get("state", status.playable ? { ...asked, packed: 1, t: t ?? 0 } : { ...asked, packed: 1 });
      network.take(state, Boolean(scene) && (playing || !status.playable));
      scene = unpack(state);
    }
    if (node !== before?.node) person = node < 0 ? undefined : (await this.get("people", { ...query, person: node }))[0];
    const hasGoneOn = !status.playable && scene.t !== before?.scene.t;
    if (this.course?.key !== key || hasGoneOn) this.loadCourse(key, query);
    return { index, run: status.playable ? run : 0, key, status, network, scene, node, included, person };
  }

  /** A long run's course takes a while, so the rest does not wait for it. @param {string} key @param {Record<string, number>} query */
  async loadCourse(key, query) {
    if (this.loadingCourse) return;
    this.loadingCourse = true;
    try {
      this.course = { key, course: await this.get("course", query) };
      this.redraw();
      this.courseFailure = undefined;
    } catch (error) {
      this.courseFailure = { key, error };
    }
    this.loadingCourse = false;
  }

  redraw() {
    this.frameRequest ||= requestAnimationFrame(() => {
      this.frameRequest = 0;
      if (this.shown) this.draw(this.shown);
      if (this.shown?.network.moving) this.redraw();
    });
  }

  /** @param {Shown} shown */
  draw({ index, run, key, status, network, scene, node, person }) {
    const { points, scenarios } = this.experiment;
    const scenario = scenarios[index];
    const course = this.course?.key === key ? this.course.course : undefined;
    const position = node < 0 ? -1 : network.view.nodes.indexOf(node);
    sayLegend(scenario, network.view, scene);
    describe(person, node, position, scene, scenario.range);
    const time = status.playable ? `t = ${scene.t}` : `t ≈ ${Number(scene.t.toFixed(2))}`;
    const ended = scenario.until_consensus && !status.playable && scene.t >= scenario.limit;
    const standing = scenario.range ? `mean = ${scene.mean?.toPrecision(3)}` : `N1 = ${count(scene.n1)}`;
    say("clock", `run ${run} · ${ended ? "ended" : time} · ${standing}`);
    say("course-of", `in run ${run}`);

    network.draw(scene, position);
    if (scenario.range) {
      drawOpinions(curveCanvas, scenario, scenario.range, course?.drift, scene.t);
      drawPolarisation(courseCanvas, scenario, course?.drift, scene.t);
      drawEndings(histogramCanvas, scenario.range, status.histogram);
    } else {
      drawCurve(curveCanvas, scenario, points, status.curve, course?.n1 ?? [], scene.t);
      drawCourse(courseCanvas, scenario, points, course, scene.t);
      drawHistogram(histogramCanvas, scenario, status.histogram, status.bin_width);
    }

    // What was drawn, for scripts that drive the page.
    this.frames++;
    Object.assign(curveCanvas.dataset, { points: status.curve.length, course: (course?.drift?.points ?? course?.n1)?.length ?? 0 });
    const opinions = scene.opinion.length > 10_000 ? "" : scene.opinion.join();
    const contacts = network.contacts.length;
    Object.assign(networkCanvas.dataset, { run, t: scene.t, opinions, contacts, frames: this.frames, moving: network.moving });
  }
}
