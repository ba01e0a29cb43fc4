// The page's elements, and its way of writing numbers.

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} type @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** Changes a text only if it is new, so that a selection in it stays. @param {string} id @param {string} text */
export function say(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}

/** @param {number} n @returns {string} */
export function count(n) {
  return Math.round(n).toLocaleString("en");
}
