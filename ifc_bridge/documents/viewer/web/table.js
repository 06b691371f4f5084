// The table of elements. It builds one page of rows at a time.

const PAGE_ROWS = 100;

class Table {
  #listed = [];
  #first = 0;
  #selected = -1;
  #column = "status";
  #sign = 1;

  constructor(data, onChosen) {
    const { elements, words } = data;
    const { compare } = new Intl.Collator(data.language, { numeric: true });
    const statuses = Object.keys(data.statuses);
    const byText = (key) => (a, b) => !a[key] - !b[key] || compare(a[key], b[key]);
    const byRatio = (a, b) => b.utilisation - a.utilisation;
    const status = (own) => make("span", { class: own.status }, data.statuses[own.status]);
    const columns = {
      tag: { cell: (own) => [swatch(data.legend[own.shade]), own.tag], order: byText("tag") },
      role: { cell: (own) => [data.roles[own.role].label], order: (a, b) => a.role - b.role },
      storey: { cell: (own) => [data.storeys[own.storey]], order: (a, b) => a.storey - b.storey },
      size: { cell: (own) => [own.size], order: byText("size") },
      check: { cell: (own) => [own.check], order: byText("check") },
      ratio: { cell: (own) => [own.ratio], order: byRatio, startsHigh: true },
      status: {
        cell: (own) => [status(own)],
        order: (a, b) => statuses.indexOf(a.status) - statuses.indexOf(b.status) || byRatio(a, b),
      },
    };
    if (!elements.some((own) => own.check)) ["check", "ratio"].forEach((name) => delete columns[name]);
    Object.assign(this, { elements, words, columns, onChosen });

    this.heads = Object.keys(columns).map((name) =>
      make(
        "th",
        { scope: "col", "data-column": name },
        button(words[name], () => this.#sortBy(name)),
      ),
    );
    this.body = make("tbody", {
      onclick: (event) => {
        const row = event.target.closest("tr");
        if (row) onChosen(this.#listed[this.#first + row.sectionRowIndex]);
      },
      onkeydown: (event) => this.#onKey(event),
    });
    const head = make("thead", {}, make("tr", {}, ...this.heads));
    const grid = make("table", { role: "grid", "aria-label": words.solids }, head, this.body);
    this.scroller = make("div", { class: "ifcx-rows" }, grid);
    this.count = make("span", { role: "status" });
    this.earlier = button("‹", () => this.#turnTo(this.#first - PAGE_ROWS), words.earlier);
    this.later = button("›", () => this.#turnTo(this.#first + PAGE_ROWS), words.later);
    const pager = make("div", { class: "ifcx-pager" }, this.count, this.earlier, this.later);
    this.node = make("div", { class: "ifcx-table" }, this.scroller, pager);
  }

  list(indices) {
    const { order, startsHigh } = this.columns[this.#column];
    this.#listed = indices.sort((a, b) => this.#sign * order(this.elements[a], this.elements[b]) || a - b);
    const direction = this.#sign > 0 === Boolean(startsHigh) ? "descending" : "ascending";
    for (const head of this.heads) {
      head.setAttribute("aria-sort", head.dataset.column === this.#column ? direction : "none");
    }
    this.#turnTo(0);
  }

  select(index) {
    this.#selected = index;
    const at = this.#listed.indexOf(index);
    const first = at - (at % PAGE_ROWS);
    if (at >= 0 && first !== this.#first) this.#turnTo(first);
    const row = this.#markSelected();
    if (!row) return;
    // Not scrollIntoView, which would also move the page from under the pointer.
    const [box, own] = [this.scroller, row].map((node) => node.getBoundingClientRect());
    const top = box.top + this.heads[0].offsetHeight;
    const bottom = box.top + this.scroller.clientHeight;
    this.scroller.scrollTop += Math.min(own.top - top, 0) + Math.max(own.bottom - bottom, 0);
  }

  #sortBy(name) {
    [this.#column, this.#sign] = [name, name === this.#column ? -this.#sign : 1];
    this.list(this.#listed);
  }

  #turnTo(first) {
    this.#first = first;
    const [count, page] = [this.#listed.length, this.#listed.slice(first, first + PAGE_ROWS)];
    this.body.replaceChildren(...page.map((index) => this.#row(this.elements[index])));
    const figures = { first: first + 1, last: first + page.length, count };
    this.count.textContent = count ? this.words.rows.replace(/{(\w+)}/g, (_, key) => figures[key]) : this.words.noRows;
    this.earlier.hidden = this.later.hidden = count <= PAGE_ROWS;
    this.earlier.disabled = first === 0;
    this.later.disabled = figures.last >= count;
    this.scroller.scrollTop = 0;
    this.#markSelected();
  }

  #row(element) {
    const cells = Object.entries(this.columns).map(([name, { cell }]) => {
      const node = make("td", { "data-column": name }, ...cell(element));
      node.title = name === "tag" ? element.name : node.textContent;
      return node;
    });
    return make("tr", { "data-id": element.id, "data-status": element.status }, ...cells);
  }

  /** The Tab key stops at one row: the selected one, or else the first. */
  #markSelected() {
    const rows = [...this.body.rows];
    const selected = rows.find((_, k) => this.#listed[this.#first + k] === this.#selected);
    for (const row of rows) {
      row.setAttribute("aria-selected", row === selected);
      row.tabIndex = row === (selected ?? rows[0]) ? 0 : -1;
    }
    return selected;
  }

  #onKey(event) {
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    const step = { ...steps, Enter: 0, " ": 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const at = clamp(this.#first + event.target.sectionRowIndex + step, 0, this.#listed.length - 1);
    this.onChosen(this.#listed[at]);
    this.body.rows[at - this.#first].focus({ preventScroll: true });
  }
}
