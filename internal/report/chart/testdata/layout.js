/**
 * Lists what is wrong with the layout of the open page: sideways scrolling, and words in charts that are
 * cut off, too small, or on top of each other.
 * @returns {string[]}
 */
function layoutFaults() {
  const faults = [];
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  const page = document.documentElement;
  if (page.scrollWidth > page.clientWidth) faults.push(`the page is ${page.scrollWidth} wide, and the window ${page.clientWidth}`);
  for (const table of document.querySelectorAll(".scroll")) {
    if (table.scrollWidth > table.clientWidth) faults.push(`the table of "${table.querySelector("th").textContent}" is cut off`);
  }
  for (const chart of document.querySelectorAll("svg")) {
    const frame = chart.getBoundingClientRect();
    if (frame.width === 0) continue;
    if (frame.width < 0.75 * chart.viewBox.baseVal.width) faults.push(`${chart.ariaLabel}: shrunk too much to read`);
    const texts = [...chart.querySelectorAll("text")].map((text) => ({ words: text.textContent, box: text.getBoundingClientRect() }));
    const slack = 2.5; // a box is taller than its letters
    texts.forEach(({ words, box }, i) => {
      if (Math.min(box.left - frame.left, frame.right - box.right, box.top - frame.top, frame.bottom - box.bottom) < -slack) {
        faults.push(`${chart.ariaLabel}: "${words}" is cut off`);
      }
      for (const other of texts.slice(0, i)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > slack && down > slack) faults.push(`${chart.ariaLabel}: "${words}" overlaps "${other.words}"`);
      }
    });
  }
  return faults;
}

layoutFaults();
