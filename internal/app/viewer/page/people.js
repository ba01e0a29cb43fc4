// Finding a person, and saying who that is.

import { element, say } from "./dom.js";

const input = element("find", HTMLInputElement);
const found = element("found", HTMLElement);

/** @param {import("./api.js").Person} person @returns {string} */
function called({ name, label }) {
  return label && label !== name ? `${label} (${name})` : name;
}

/** @param {number} hundredths @param {[number, number]} range @returns {number} */
function approximately(hundredths, [low, high]) {
  return Number((low + (hundredths / 100) * (high - low)).toPrecision(10));
}

/**
 * Lets the search box offer people.
 * @param {(text: string) => Promise<import("./api.js").Person[]>} find @param {(node: number) => void} choose
 */
export function offerSearch(find, choose) {
  const search = async () => {
    const text = input.value;
    const people = await find(text).catch(() => []); // the page says elsewhere that the server is gone
    if (text !== input.value) return [];
    const buttons = people.map((person) => {
      const button = Object.assign(document.createElement("button"), { type: "button", textContent: called(person) });
      button.onclick = () => choose(person.node);
      return button;
    });
    found.replaceChildren(...(buttons.length || !text.trim() ? buttons : ["Nobody has that name or label."]));
    return people;
  };
  input.value = "";
  found.replaceChildren();
  input.oninput = search;
  element("search", HTMLFormElement).onsubmit = async (event) => {
    event.preventDefault();
    const [first] = await search();
    if (first) choose(first.node);
  };
}

/**
 * @param {import("./api.js").Person | undefined} person Undefined for an outsider.
 * @param {number} node -1 for nobody.
 * @param {number} position In the picture, or -1.
 * @param {import("./api.js").Scene} scene
 * @param {[number, number] | null} range Of continuous opinions.
 */
export function describe(person, node, position, scene, range) {
  if (node < 0) return say("person", "Choose a node to see who it is.");
  const facts = [person ? called(person) : `Outsider ${node}`];
  const [opinion, held] = [scene.opinion[position], scene.held[position]];
  if (position < 0) facts.push("not in the picture");
  else if (opinion < 0) facts.push("not there yet");
  else if (range) facts.push(`${held < 0 ? "holds" : "a zealot of"} an opinion of about ${approximately(opinion, range)}`);
  else facts.push(held < 0 ? `holds opinion ${opinion}` : `a zealot of opinion ${held}${held === opinion ? "" : `, now at opinion ${opinion}`}`);
  for (const [key, value] of person?.attributes ?? []) facts.push(`${key}: ${value}`);
  say("person", facts.join(" · "));
}
