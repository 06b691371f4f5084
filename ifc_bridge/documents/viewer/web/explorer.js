// The view, the table and the checks of the selected element, tied together.

/** The report's first page: the verdict, what fails, what was not checked, the warnings and the assumptions. */
function summary(node, data) {
  const sections = data.summary.map(({ heading, count, html }) => {
    const title = make("summary", {}, heading + (count > 1 ? ` (${count})` : ""));
    return heading ? make("details", { open: true }, title, printed(html)) : printed(html);
  });
  node.append(make("div", { class: "ifcx-summary", lang: data.language }, ...sections));
}

/** Resolves to select(id) and destroy(). */
async function mount(node, data) {
  const explorer = new Explorer(data);
  node.append(explorer.root);
  await explorer.start();
  return {
    select: (id) => explorer.chooseFromOutside(data.elements.findIndex((own) => own.id === id)),
    destroy: () => explorer.destroy(),
  };
}

const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

class Explorer {
  state = { layer: "solids", shape: 0, scale: 0, selected: -1, presence: null };
  #ending = new AbortController();

  constructor(data) {
    Object.assign(this, { data, words: data.words });
    this.details = remembered((group) => inflated(data.details[group]).json());
    this.table = new Table(data, (index) => this.#chooseRow(index));
    this.detail = make("section", { class: "ifcx-detail", tabindex: 0, "aria-label": this.words.checks });
    this.root = make(
      "div",
      { class: "ifcx", lang: data.language, onkeydown: (event) => event.key === "Escape" && this.#choose(-1) },
      make("div", { class: "ifcx-grid" }, this.#filters(), this.#stage(), this.table.node, this.detail),
    );
  }

  async start() {
    const on = {
      picked: (index) => this.#choose(index),
      drawing: () => delete this.root.dataset.ready,
      drawn: () => this.showing || (this.root.dataset.ready = ""),
    };
    const canUnpack = "DecompressionStream" in window;
    this.view = canUnpack ? View.of(this.canvas, this.data, on, this.#ending.signal) : null;
    if (!this.view) {
      const notice = make("p", { class: "ifcx-notice" }, canUnpack ? this.words.noView : this.words.oldBrowser);
      this.stage.replaceChildren(notice);
      this.root.dataset.ready = "";
    }
    this.#describe();
    await this.#filter();
  }

  destroy() {
    this.#ending.abort();
    this.root.remove();
  }

  chooseFromOutside(index) {
    if (index >= 0 && this.state.presence[index] !== SHOWN) {
      for (const field of Object.values(this.fields)) field.value = "";
      this.plates.checked = true;
      this.#filter();
    }
    return this.#chooseRow(index);
  }

  #filters() {
    const { data, words } = this;
    const choice = (key, every, entries) => {
      const used = new Set(data.elements.map((own) => String(own[key])));
      const options = entries.filter(([value]) => used.has(value)).map(([value, label]) => new Option(label, value));
      const attributes = { name: key, "aria-label": words[key], onchange: () => this.#filter(key === "storey") };
      return make("select", attributes, new Option(every, ""), ...options);
    };
    const search = { type: "search", name: "search", placeholder: words.search, "aria-label": words.search };
    this.fields = {
      storey: choice("storey", words.everyStorey, Object.entries(data.storeys).reverse()),
      role: choice("role", words.everyRole, Object.entries(data.roles.map((own) => own.label))),
      status: choice("status", words.everyStatus, Object.entries(data.statuses)),
      search: make("input", { ...search, oninput: () => this.#filter() }),
    };
    this.plates = make("input", { type: "checkbox", name: "plates", checked: true, onchange: () => this.#filter() });
    const hasPlates = data.elements.some((own) => data.roles[own.role].isPlate);
    const plates = make("label", { hidden: !hasPlates }, this.plates, words.plates);
    return make("div", { class: "ifcx-filters" }, ...Object.values(this.fields), plates);
  }

  #stage() {
    const { data, words } = this;
    const offered = { solids: true, bars: data.bars, graph: data.graph, deformed: data.graph && data.shapes.length };
    this.tabs = Object.keys(offered)
      .filter((layer) => offered[layer])
      .map((layer) => {
        const onclick = () => this.#show({ layer });
        return make("button", { type: "button", "data-layer": layer, onclick }, words[layer]);
      });
    const steps = data.shapes[0]?.scales.length ?? 1;
    this.state.scale = (steps - 1) / 2;
    const onchange = (event) => this.#show({ shape: event.target.selectedIndex });
    const oninput = (event) => this.#show({ scale: event.target.valueAsNumber });
    const shapes = data.shapes.map((own) => new Option(own.name));
    const slider = { type: "range", name: "scale", min: 0, max: steps - 1, value: this.state.scale, oninput };
    this.shaping = make(
      "div",
      { class: "ifcx-shaping" },
      make("select", { name: "shape", "aria-label": words.shape, onchange }, ...shapes),
      make("label", {}, words.scale, make("input", slider)),
    );
    const outlooks = Object.keys(OUTLOOKS).map((name) => button(words[name], () => this.view.lookFrom(name)));
    const cameras = make(
      "div",
      { class: "ifcx-cameras" },
      ...outlooks,
      button(words.whole, () => this.view.fit()),
    );
    const zooms = make(
      "div",
      { class: "ifcx-zooms" },
      button("+", () => this.view.zoom(ZOOM_STEP), words.nearer),
      button("−", () => this.view.zoom(1 / ZOOM_STEP), words.further),
    );
    this.canvas = make("canvas", { tabindex: 0, role: "application", "aria-label": `${words.canvas}. ${words.keys}` });
    this.chip = make("div", { class: "ifcx-chip", role: "status" });
    this.legend = make("div", { class: "ifcx-legend" });
    const tabs = make("div", { class: "ifcx-tabs", role: "group", "aria-label": words.layer }, ...this.tabs);
    this.stage = make(
      "div",
      { class: "ifcx-stage" },
      make("div", { class: "ifcx-bar" }, tabs, cameras),
      make("div", { class: "ifcx-canvas" }, this.canvas, this.shaping, this.chip, zooms),
      this.legend,
    );
    return this.stage;
  }

  /** Another storey is hidden. What the other filters leave out stays in outline, to show where the rest is. */
  #filter(shouldFit = false) {
    const { data, fields, state } = this;
    const fits = (own, key) => fields[key].value === "" || fields[key].value === String(own[key]);
    const sought = searchable(fields.search.value.trim());
    const isFound = (own) => !sought || searchable([own.tag, own.name, own.id, own.size].join("\n")).includes(sought);
    this.filtered = Uint8Array.from(data.elements, (own) => {
      if (!fits(own, "storey") || (data.roles[own.role].isPlate && !this.plates.checked)) return HIDDEN;
      return fits(own, "role") && fits(own, "status") && isFound(own) ? SHOWN : OUTLINED;
    });
    this.table.list([...this.filtered.keys()].filter((index) => this.filtered[index] === SHOWN));
    const wasAlone = this.isAlone;
    if (state.selected >= 0 && this.filtered[state.selected] !== SHOWN) this.#choose(-1);
    return this.#show({ wantsExcluded: fields.status.value === "excluded" }, shouldFit || wasAlone);
  }

  #show(changes, shouldFit = false) {
    const state = Object.assign(this.state, changes);
    const alone = (_, index) => (index === state.selected ? SHOWN : HIDDEN);
    state.presence = this.isAlone ? this.filtered.map(alone) : this.filtered;
    for (const tab of this.tabs) tab.setAttribute("aria-pressed", tab.dataset.layer === state.layer);
    this.shaping.hidden = state.layer !== "deformed";
    if (!this.view) return null;
    const showing = (this.showing = this.view.show(state, shouldFit).then(() => {
      if (showing === this.showing) this.showing = null;
      this.#explain();
    }));
    return showing;
  }

  #explain() {
    const { data, words, state } = this;
    const entry = (...children) => make("span", {}, ...children);
    let entries;
    if (state.layer === "deformed") {
      const [shape, ramp] = [data.shapes[state.shape], make("i", { class: "ifcx-ramp" })];
      ramp.style.background = `linear-gradient(to right, ${data.ramp.join()})`;
      const scale = make("b", { class: "ifcx-scale" }, shape.scales[state.scale][1]);
      entries = [entry(`${words.movement}: 0`, ramp, shape.largest), scale];
    } else {
      entries = data.legend.map((shade) => entry(swatch(shade), shade.label));
      if (data.legendTitle) entries.unshift(make("b", {}, data.legendTitle));
    }
    const marks = this.view.marks.map((name) => entry(make("i", { class: `ifcx-mark ifcx-${name}` }), words[name]));
    this.legend.replaceChildren(...entries, ...marks);
  }

  #chooseRow(index) {
    const described = this.#choose(index);
    if (index >= 0) this.view?.reveal(index);
    return described;
  }

  #choose(index) {
    this.state.selected = index;
    this.table.select(index);
    if (this.isAlone) {
      this.isAlone = index >= 0;
      this.#show({}, true);
    } else if (this.view) {
      this.view.choose(index);
      this.#explain();
    }
    return this.#describe();
  }

  async #describe() {
    const { data, words } = this;
    const index = this.state.selected;
    const element = data.elements[index];
    if (!element) {
      const hints = this.view ? [words.pointer, words.keys] : [];
      this.chip.replaceChildren();
      this.detail.replaceChildren(
        make("p", {}, words.choose),
        ...hints.map((own) => make("p", { class: "faint" }, own)),
      );
      return;
    }
    const isReadable = "DecompressionStream" in window;
    const texts = isReadable ? await this.details(Math.floor(index / data.detailsTogether)) : [];
    if (index !== this.state.selected) return;
    const verdict = () => {
      const ratio = element.utilisation < 0 ? "" : ` (${element.ratio})`;
      return make("span", { class: element.status }, data.statuses[element.status] + ratio);
    };
    const onchange = (event) => {
      this.isAlone = event.target.checked;
      this.#show({}, true);
    };
    const alone = make("input", { type: "checkbox", name: "alone", checked: Boolean(this.isAlone), onchange });
    const tools = [button(words.approach, () => this.view.approach(index)), make("label", {}, alone, words.alone)];
    const close = () => {
      this.detail.focus({ preventScroll: true }); // the button is about to go
      this.#choose(-1);
    };
    const title = make("h3", {}, `${element.tag} · ${data.roles[element.role].label} `, verdict());
    const text = printed(texts[index % data.detailsTogether] ?? "");
    // The steps follow a long table.
    const jumps = [...text.querySelectorAll("h4")]
      .slice(1)
      .map((heading) => button(`${heading.textContent} ↓`, () => this.#scrollTo(heading)));
    const below = button("↓", () => this.detail.scrollIntoView(), words.checks); // on a narrow screen
    this.chip.replaceChildren(make("b", {}, element.tag), " ", verdict(), below);
    this.detail.replaceChildren(
      make("div", { class: "ifcx-title" }, title, button("×", close, words.close)),
      make("div", { class: "ifcx-tools" }, ...jumps, ...(this.view ? tools : [])),
      text,
    );
    this.detail.scrollTop = 0;
  }

  #scrollTo(heading) {
    const { detail } = this;
    if (detail.scrollHeight <= detail.clientHeight) heading.scrollIntoView();
    else detail.scrollTop += heading.getBoundingClientRect().top - detail.getBoundingClientRect().top;
  }
}
