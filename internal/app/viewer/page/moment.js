// What the reader has chosen to look at. It lives in the controls and in the page's address, so it can be reloaded and sent.

import { element, say } from "./dom.js";

const chooser = element("scenario", HTMLSelectElement);
const runInput = element("run", HTMLInputElement);
const typed = element("typed", HTMLInputElement);
const slider = element("time", HTMLInputElement);
const speedInput = element("speed", HTMLSelectElement);

export class Moment {
  /** @param {import("./api.js").Experiment} experiment @param {() => void} changed */
  constructor(experiment, changed) {
    this.scenarios = experiment.scenarios;
    this.changed = changed;
    /** The chosen scenario's name, or null to follow the one that is running. @type {string | null} */
    this.name = null;
    this.followed = 0;
    this.run = 0;
    /** Null until one is chosen. @type {number | null} */
    this.t = null;
    this.speed = 10;
    this.person = -1;
    this.playing = false;
    this.clock = 0;
    chooser.replaceChildren(...this.scenarios.map(({ name }) => new Option(name, name)));
    this.listen();
    this.readAddress();
  }

  get index() {
    return this.name === null ? this.followed : this.scenarios.findIndex(({ name }) => name === this.name);
  }

  get scenario() {
    return this.scenarios[Math.max(this.index, 0)];
  }

  /** Says why there is no such moment, or returns "". @param {boolean} playable */
  objection(playable) {
    const { name, runs, limit } = this.scenario;
    if (this.index < 0) return `There is no scenario ${this.name}; choose one.`;
    if (!playable) return "";
    if (!Number.isInteger(this.run) || this.run < 0 || this.run >= runs) {
      return `${name} has no run ${Number.isNaN(this.run) ? "of that number" : this.run}; its runs are 0 to ${runs - 1}.`;
    }
    return this.t === null || (this.t >= 0 && this.t <= limit) ? "" : `The runs of ${name} go from t = 0 to ${limit}; give a time in between.`;
  }

  listen() {
    chooser.onchange = () => {
      this.name = chooser.value;
      const { runs, until } = this.scenario;
      this.choose({ run: this.run < runs ? this.run : 0, t: this.t === null ? null : Math.min(this.t, until), person: -1 });
    };
    runInput.oninput = () => this.choose({ run: runInput.valueAsNumber });
    typed.oninput = () => this.choose({ t: typed.valueAsNumber, playing: false });
    slider.oninput = () => this.choose({ t: this.round(slider.valueAsNumber) });
    speedInput.onchange = () => this.choose({ speed: Number(speedInput.value) });
    element("play", HTMLButtonElement).onclick = () => {
      const t = this.t ?? 0;
      this.choose({ playing: !this.playing, t: this.playing || t < this.scenario.until ? t : 0 });
    };
    element("controls", HTMLFormElement).onsubmit = (event) => event.preventDefault();
    onhashchange = () => this.readAddress();
  }

  /** Keeps the digits that the clock shows, so that it shows the very time. @param {number} t */
  round(t) {
    const decimals = Math.max(2, 3 - Math.floor(Math.log10(this.scenario.until)));
    return Math.min(Number(t.toFixed(decimals)), this.scenario.until);
  }

  /** @param {Partial<Pick<Moment, "run" | "t" | "speed" | "person" | "playing">>} choice */
  choose(choice) {
    Object.assign(this, choice);
    this.name ??= this.scenario.name;
    this.clock = this.t ?? 0;
    this.show();
    this.writeAddress();
    this.changed();
  }

  /** Moves a playing run on. @param {number} seconds */
  advance(seconds) {
    this.clock += seconds * this.speed;
    this.t = this.round(this.clock);
    if (this.clock >= this.scenario.until) this.choose({ playing: false });
    else this.show();
  }

  show() {
    chooser.selectedIndex = this.index;
    runInput.max = String(this.scenario.runs - 1);
    slider.max = String(this.scenario.until);
    slider.value = String(this.t ?? 0);
    if (!Object.is(runInput.valueAsNumber, this.run)) runInput.value = String(this.run);
    if (!Object.is(typed.valueAsNumber, this.t)) typed.value = String(this.t ?? 0);
    if (![...speedInput.options].some(({ value }) => Number(value) === this.speed)) speedInput.add(new Option(String(this.speed)));
    speedInput.value = String(this.speed);
    say("play", this.playing ? "Pause" : "Play");
  }

  readAddress() {
    const given = new URLSearchParams(location.hash.slice(1));
    const number = (/** @type {string} */ key) => (given.has(key) ? Number(given.get(key)) : null);
    this.name = given.get("scenario");
    this.run = number("run") ?? 0;
    this.t = number("t");
    this.speed = Math.abs(number("speed") ?? 0) || this.scenario.speed;
    this.person = number("person") ?? -1;
    this.playing = false;
    this.show();
    this.changed();
  }

  writeAddress() {
    const address = new URLSearchParams({ scenario: this.name ?? this.scenario.name });
    if (this.t !== null) for (const key of /** @type {const} */ (["run", "t", "speed"])) address.set(key, String(this[key]));
    if (this.person >= 0) address.set("person", String(this.person));
    // Browsers refuse an address that changes as often as a dragged slider does.
    clearTimeout(this.writing);
    this.writing = setTimeout(() => history.replaceState(null, "", `#${address}`), 100);
  }
}
