
/**
 * A place, as spreadmap.go writes it. A missing number is -1.
 * @typedef {{name: string, group: string, x: number, y: number, r: number, people: number, reached: number,
 *   arrival: number, peak: number, attack: number, outline?: string}} Place
 */

const unreached = "#d5dae0";
const warmRamp = [0xfbdd8a, 0xfbb64e, 0xf28227, 0xd2451a, 0x8a1538];
// A place with fewer infected residents than this, on average, stays grey.
const fewInfected = 0.1;

/**
 * Returns the colour at t, from 0 to 1, of a scale.
 * @param {number[]} stops
 * @param {number} t
 * @returns {string}
 */
function blend(stops, t) {
  const at = Math.min(Math.max(t, 0), 1) * (stops.length - 1);
  const i = Math.min(Math.floor(at), stops.length - 2);
  const channel = (/** @type {number} */ shift) => {
    const [a, b] = [(stops[i] >> shift) & 255, (stops[i + 1] >> shift) & 255];
    return Math.round(a + (at - i) * (b - a));
  };
  return `rgb(${channel(16)},${channel(8)},${channel(0)})`;
}

/**
 * @param {number} share
 * @returns {string}
 */
function percent(share) {
  return share > 0.9995 && share < 1 ? ">99.9%" : `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`;
}

/**
 * @param {number} count
 * @returns {string}
 */
function people(count) {
  return count.toLocaleString("en", { maximumSignificantDigits: count < 10 ? 2 : 3 });
}

/**
 * Draws the map of the spread, and answers its controls.
 * @param {Element} box
 */
function play(box) {
  /** @type {{start: string, days: number[], width: number, height: number, ramp: number[], places: Place[], borders: string, infected: string}} */
  const { start, days, width, height, ramp, places, borders, infected } = JSON.parse(must(box.querySelector("script")).textContent);
  const canvas = must(box.querySelector("canvas"));
  const slider = must(box.querySelector("input"));
  const button = must(box.querySelector("button"));
  const choice = must(box.querySelector("select"));
  const legend = /** @type {HTMLElement} */ (box.querySelector(".legend"));
  /** @type {Map<Place, Path2D>} */
  const areas = new Map(places.filter((place) => place.outline).map((place) => [place, new Path2D(place.outline)]));
  const discs = places.filter((place) => !place.outline);
  const borderLines = new Path2D(borders);
  const packed = atob(infected);
  /** @type {Map<Place, number[]>} */
  const counts = new Map(places.map((place, i) => [place, days.map((_, frame) => {
    const at = 2 * (i * days.length + frame);
    return Math.expm1((256 * packed.charCodeAt(at) + packed.charCodeAt(at + 1)) / 2000) / 100;
  })]));
  // The scale ends at a high share of infected residents, but not at the highest, which is a hamlet's.
  const peaks = places.map((place) => Math.max(...must(counts.get(place))) / Math.max(place.people, 1)).filter(Boolean).sort((a, b) => b - a);
  const highest = peaks[Math.floor(peaks.length / 200)] ?? 1;
  /** @type {Place | undefined} */
  let hovered;
  let timer = 0;

  /** @type {(day: number) => string} */
  const dayName = (day) => {
    if (!start) return `day ${day}`;
    const [, date, month, year] = new Date(Date.parse(start) + day * 864e5).toUTCString().split(" ");
    return `${Number(date)} ${month} ${year}`;
  };
  /** @type {(place: Place) => number} */
  const count = (place) => must(counts.get(place))[slider.valueAsNumber];

  /**
   * Rewrites the legend: a scale between two ends, then single colours.
   * @param {string} title
   * @param {number[]} stops
   * @param {string[]} ends
   * @param {string[][]} swatches
   */
  function explain(title, stops, ends, swatches) {
    const add = (/** @type {HTMLElement} */ parent, /** @type {string} */ tag, className = "", textContent = "") =>
      parent.appendChild(Object.assign(document.createElement(tag), { className, textContent }));
    legend.textContent = title;
    add(legend, "div", "bar").style.background = `linear-gradient(to right,${stops.map((_, i) => blend(stops, i / (stops.length - 1)))})`;
    const row = add(legend, "div", "ends");
    ends.forEach((end) => add(row, "span", "", end));
    for (const [colour, name] of swatches) {
      const line = add(legend, "div");
      add(line, "i").style.background = colour;
      line.append(name);
    }
  }

  /**
   * Explains the chosen colouring, and returns it.
   * @returns {(place: Place) => string}
   */
  function colouring() {
    const key = /** @type {"infected" | "reached" | "arrival" | "peak" | "attack"} */ (choice.value);
    if (key === "infected") {
      const ends = [highest / 1000, highest].map((share) => percent(Number(share.toPrecision(2))));
      explain("Share of residents infected (log scale)", warmRamp, ends, [[unreached, `Under ${fewInfected} cases`]]);
      return (place) => (count(place) < fewInfected ? unreached : blend(warmRamp, 1 + Math.log10(count(place) / Math.max(place.people, 1) / highest) / 3));
    }
    const values = places.map((place) => place[key]).filter((value) => value >= 0).sort((a, b) => a - b);
    const [low, high] = key === "reached" ? [0, 1] : [values[0] ?? 0, values.at(-1) ?? 0];
    const ends = [low, high].map(key === "arrival" || key === "peak" ? dayName : percent);
    explain(choice.selectedOptions[0].text, ramp, ends, values.length < places.length ? [[unreached, "Never reached"]] : []);
    return (place) => (place[key] < 0 ? unreached : blend(ramp, (place[key] - low) / (high - low || 1)));
  }

  function draw() {
    const day = dayName(days[slider.valueAsNumber]);
    const zoom = (canvas.clientWidth * devicePixelRatio) / width;
    [canvas.width, canvas.height] = [width * zoom, height * zoom];
    const pen = must(canvas.getContext("2d"));
    pen.scale(zoom, zoom);
    const disc = (/** @type {Place} */ place, /** @type {number} */ radius) => {
      pen.beginPath();
      pen.arc(place.x, place.y, radius, 0, 2 * Math.PI);
    };
    const colour = colouring();
    Object.assign(pen, { strokeStyle: "#ffffff73", lineWidth: 0.3, lineJoin: "round" });
    for (const [place, area] of areas) {
      pen.fillStyle = colour(place);
      pen.fill(area);
      pen.stroke(area);
    }
    Object.assign(pen, { strokeStyle: "#1c27338c", lineWidth: 0.8 });
    pen.stroke(borderLines);
    // Among areas, a disc needs a dark rim to show.
    Object.assign(pen, { strokeStyle: areas.size ? "#1c2733" : "#fff", lineWidth: 0.5 });
    for (const place of discs) {
      disc(place, place.r);
      pen.fillStyle = colour(place);
      pen.fill();
      if (place.r > 2 || areas.size) pen.stroke();
    }
    if (hovered) {
      Object.assign(pen, { strokeStyle: "#1c2733", lineWidth: 2 });
      disc(hovered, hovered.r + 2);
      if (areas.has(hovered)) pen.stroke(must(areas.get(hovered)));
      else pen.stroke();
    }
    const total = places.reduce((sum, place) => sum + count(place), 0);
    const affected = places.filter((place) => count(place) >= 1).length;
    slider.ariaValueText = must(box.querySelector(".day")).textContent = day.replace("day", "Day");
    must(box.querySelector(".tally")).textContent = `Infected on ${day}, on average: ${people(total)}. ` +
      `Places with one case or more: ${affected.toLocaleString("en")} of ${places.length.toLocaleString("en")}.`;
  }

  /**
   * @param {Place} place
   * @returns {string}
   */
  function describe(place) {
    const lines = [
      place.group && place.group !== place.name ? `${place.name} (${place.group})` : place.name,
      `Residents: ${place.people.toLocaleString("en")}`,
      `Infected on ${dayName(days[slider.valueAsNumber])}: ${people(count(place))} on average`,
      `Chance of being reached: ${percent(place.reached)}`,
    ];
    if (place.arrival >= 0) lines.push(`Arrival: ${dayName(place.arrival)}`);
    if (place.peak >= 0) lines.push(`Peak: ${dayName(place.peak)}`);
    if (place.attack >= 0) lines.push(`Mean attack rate: ${percent(place.attack)}`);
    return lines.join("\n");
  }

  /** @param {PointerEvent} event */
  function hover(event) {
    const zoom = canvas.clientWidth / width;
    const gap = (/** @type {Place} */ place) => Math.hypot(place.x - event.offsetX / zoom, place.y - event.offsetY / zoom) - place.r;
    // Small places lie on top of big ones, and come later in the list.
    const pen = must(canvas.getContext("2d"));
    const pointed = (/** @type {Path2D} */ area) => pen.isPointInPath(area, event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio);
    const nearest = places.reduce((a, b) => (gap(b) < gap(a) ? b : a));
    const found = discs.findLast((place) => gap(place) <= 0) ??
      places.find((place) => areas.has(place) && pointed(must(areas.get(place)))) ??
      (gap(nearest) * zoom < 12 ? nearest : undefined);
    if (found !== hovered) {
      hovered = found;
      draw();
    }
    showTip(event, found ? describe(found) : "");
  }

  function pause() {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  }

  let untouched = true;
  /** @param {number} frame */
  function show(frame) {
    slider.valueAsNumber = frame;
    choice.value = "infected";
    untouched = false;
    draw();
  }

  button.addEventListener("click", () => {
    if (timer) return pause();
    show(untouched || slider.value === slider.max ? 0 : slider.valueAsNumber);
    button.textContent = "Pause";
    timer = setInterval(() => {
      show(slider.valueAsNumber + 1);
      if (slider.value === slider.max) pause();
    }, Math.min(10000 / days.length, 250));
  });
  slider.addEventListener("input", () => {
    pause();
    show(slider.valueAsNumber);
  });
  choice.addEventListener("change", () => {
    pause();
    draw();
  });
  canvas.addEventListener("pointermove", hover);
  canvas.addEventListener("pointerdown", hover);
  canvas.addEventListener("pointerleave", () => {
    hovered = undefined;
    draw();
  });

  // The map opens in mid-spread: when half of the places that are ever reached have been.
  const arrivals = places.map((place) => place.arrival).filter((day) => day >= 0).sort((a, b) => a - b);
  slider.valueAsNumber = Math.max(days.findLastIndex((day) => day <= arrivals[arrivals.length >> 1]), 0);
  new ResizeObserver(draw).observe(must(canvas.parentElement));
  draw();
}

document.querySelectorAll(".map").forEach(play);
