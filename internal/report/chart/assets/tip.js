"use strict";

/**
 * Returns a value that the page is sure to have.
 * @template T
 * @param {T | null | undefined} value
 * @returns {T}
 */
function must(value) {
  if (value === null || value === undefined) throw new Error("a part of the page is missing");
  return value;
}

const tip = must(document.getElementById("tip"));

/**
 * Shows a text next to the pointer, or hides the tip if the text is empty.
 * @param {PointerEvent} event
 * @param {string} text
 */
function showTip(event, text) {
  tip.hidden = !text;
  tip.textContent = text;
  const room = document.documentElement;
  tip.style.left = "0";
  const beside = (/** @type {number} */ at, /** @type {number} */ size, /** @type {number} */ limit) =>
    `${Math.max(4, at + 14 + size > limit ? at - 14 - size : at + 14)}px`;
  tip.style.top = beside(event.clientY, tip.offsetHeight, room.clientHeight);
  tip.style.left = beside(event.clientX, tip.offsetWidth, room.clientWidth);
}

const cursor = document.createElementNS("http://www.w3.org/2000/svg", "path");
cursor.setAttribute("class", "cursor");
cursor.setAttribute("stroke", "#55626f");

/**
 * Returns the values of a chart at the position nearest to the pointer, and marks that position.
 * @param {SVGSVGElement} chart
 * @param {PointerEvent} event
 * @returns {string}
 */
function readout(chart, event) {
  const [left, top, right, bottom] = must(chart.dataset.plot).split(" ").map(Number);
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(must(chart.getScreenCTM()).inverse());
  if (x < left - 4 || x > right + 4 || y < top || y > bottom) return "";
  const gap = (/** @type {string} */ entry) => Math.abs(parseFloat(entry) - x);
  const nearest = must(chart.dataset.readouts).split("\t").reduce((best, entry) => (gap(entry) < gap(best) ? entry : best));
  cursor.setAttribute("d", `M${parseFloat(nearest)} ${top}V${bottom}`);
  chart.append(cursor);
  return nearest.slice(nearest.indexOf(" ") + 1);
}

/** @param {PointerEvent} event */
function point(event) {
  const target = /** @type {SVGElement} */ (event.target);
  if (target instanceof HTMLCanvasElement) return; // the map has tips of its own
  cursor.remove();
  const chart = /** @type {SVGSVGElement | null} */ (target.closest("svg[data-readouts]"));
  showTip(event, target.dataset.tip ?? (chart ? readout(chart, event) : ""));
}

document.addEventListener("pointermove", point);
document.addEventListener("pointerdown", point);
document.addEventListener("scroll", () => (tip.hidden = true));
