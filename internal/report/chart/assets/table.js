
/**
 * Drops accents and letter case, so that "cantu" finds Cantù.
 * @param {string} text
 * @returns {string}
 */
function fold(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/**
 * Returns the date or the number with which a cell starts, or NaN.
 * @param {string} cell
 * @returns {number}
 */
function cellValue(cell) {
  const date = /^(\d{4}-\d\d-\d\d|\d\d? [A-Z][a-z]{2} \d{4})/.exec(cell);
  return date ? Date.parse(date[0]) : parseFloat(cell.replace(/[,<>±]/g, "").replace("−", "-"));
}

/**
 * Lets a long table be searched, sorted and shown a part at a time.
 * @param {HTMLElement} box
 */
function enliven(box) {
  /** @type {string[][]} */
  const records = JSON.parse(must(box.querySelector("script")).textContent);
  const rows = records.map((cells) => ({ cells, text: fold(cells.join(" ")) }));
  const search = must(box.querySelector("input"));
  const more = must(box.querySelector("button"));
  const body = must(box.querySelector("tbody"));
  const heads = [...box.querySelectorAll("th")];
  const first = body.rows.length;
  let limit = first;

  function show() {
    const words = fold(search.value).split(/\s+/);
    const found = rows.filter((row) => words.every((word) => row.text.includes(word)));
    body.replaceChildren();
    for (const row of found.slice(0, limit)) {
      const line = body.insertRow();
      row.cells.forEach((text, i) => {
        const cell = Object.assign(line.insertCell(), { textContent: text, className: heads[i].className });
        cell.dataset.label = heads[i].textContent;
      });
    }
    must(box.querySelector("output")).textContent = `${body.rows.length} of ${found.length.toLocaleString("en")} rows`;
    more.hidden = found.length <= limit;
  }

  /** @param {number} column */
  function sort(column) {
    const head = heads[column];
    const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    heads.forEach((other) => other.removeAttribute("aria-sort"));
    head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const collator = new Intl.Collator("en", { numeric: true });
    const values = new Map(rows.map((row) => [row, cellValue(row.cells[column])]));
    rows.sort((a, b) => {
      if (!head.classList.contains("number")) return sign * collator.compare(a.cells[column], b.cells[column]);
      const [x, y] = [must(values.get(a)), must(values.get(b))];
      return Number(isNaN(x)) - Number(isNaN(y)) || sign * (x - y) || 0; // missing values come last either way
    });
    show();
  }

  heads.forEach((head, column) => {
    head.tabIndex = 0;
    head.addEventListener("click", () => sort(column));
    head.addEventListener("keydown", (event) => event.key === "Enter" && sort(column));
  });
  search.addEventListener("input", () => {
    limit = first;
    show();
  });
  more.addEventListener("click", () => {
    limit *= 4;
    show();
  });
  show();
}

document.querySelectorAll(".table > script").forEach((data) => enliven(must(data.parentElement)));
