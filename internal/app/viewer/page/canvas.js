// What the drawings share.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const palette = ["#e69f00", "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#555555"];

// Even steps of viridis, which grows lighter all the way.
export const scale = ["#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725"];

/** The colour of each hundredth of the range. */
const shades = Array.from({ length: 101 }, (_, hundredths) => {
  const place = (hundredths / 100) * (scale.length - 1);
  const step = Math.min(Math.floor(place), scale.length - 2);
  const part = (/** @type {string} */ shade, /** @type {number} */ at) => parseInt(shade.slice(at, at + 2), 16);
  const mixed = [1, 3, 5].map((at) => part(scale[step], at) * (step + 1 - place) + part(scale[step + 1], at) * (place - step));
  return `rgb(${mixed.map(Math.round).join(" ")})`;
});

let isContinuous = false;

/** Says which kind of opinions the page shows. @param {boolean} continuous */
export function colourAs(continuous) {
  isContinuous = continuous;
}

/** @param {number} opinion A continuous one in hundredths of its range. @returns {string} */
export function colour(opinion) {
  if (isContinuous) return shades[opinion];
  return palette[opinion] ?? `hsl(${(opinion * 137.5) % 360} 55% 50%)`;
}

/**
 * Clears a canvas and fits it to its box, at the screen's resolution.
 * @param {HTMLCanvasElement} canvas
 * @returns {{pen: CanvasRenderingContext2D, width: number, height: number}}
 */
export function prepare(canvas) {
  const { clientWidth: width, clientHeight: height } = canvas;
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.font = "12px system-ui, sans-serif";
  return { pen, width, height };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 * @param {string} stroke
 * @param {number} [width]
 * @param {number[]} [dash]
 */
export function line(pen, points, stroke, width = 1, dash = []) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  Object.assign(pen, { strokeStyle: stroke, lineWidth: width });
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}
