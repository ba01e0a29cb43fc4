// The page follows whatever the server shows, and starts afresh when that is replaced.

import { asking, Replaced } from "./api.js";
import { element, say } from "./dom.js";
import { Screen } from "./screen.js";
import { sayProblem } from "./words.js";

/** @type {Screen | undefined} */
let screen;
let woken = false;
let endRest = () => {};

function wake() {
  woken = true;
  endRest();
}

/** Waits, unless the reader does something. @param {number} milliseconds */
async function rest(milliseconds) {
  if (!woken) {
    await new Promise((resolve) => {
      endRest = () => resolve(undefined);
      setTimeout(endRest, milliseconds);
    });
  }
  woken = false;
}

/** Returns the milliseconds until the next step. */
async function step() {
  if (screen) return screen.refresh();
  const { id, waiting } = await asking("")("showing");
  sayProblem("", false);
  if (!id) {
    say("status", waiting);
    return 300;
  }
  const get = asking(id);
  screen = new Screen(get, await get("experiment"), wake);
  return 0;
}

function forget() {
  screen?.close();
  screen = undefined;
  element("content", HTMLElement).hidden = true;
  element("progress", HTMLProgressElement).value = 0;
  say("title", "Zealot");
}

for (;;) {
  let pause = 0;
  try {
    pause = await step();
  } catch (error) {
    if (error instanceof Replaced) {
      forget();
    } else {
      sayProblem(error instanceof Error ? error.message : String(error), true);
      pause = 1000;
    }
  }
  await rest(pause);
}
