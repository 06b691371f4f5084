// The 3D view. It draws only when something has changed.

const SLOW = 70; // ms: where a whole picture takes longer, a sketch is drawn until the camera rests
const REST = 250; // ms
const GREATEST_DENSITY = 2;
const SKETCH_DENSITY = 0.7;

class View {
  #scene = null;
  #chosen = [];
  #turn = 0;
  #frame = 0;
  #resting = 0;
  #isSlow = false;
  #isHeld = false; // a pointer is down
  #isFitted = true; // the user has not moved the camera since the last fit

  /** Null where the browser has no WebGL 2. `on` has picked(index), drawing() and drawn(). */
  static of(canvas, data, on, signal) {
    const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
    return gl && new View(gl, data, on, signal);
  }

  constructor(gl, data, on, signal) {
    const { canvas } = gl;
    Object.assign(this, { gl, canvas, data, on, camera: new Camera(data.planX) });
    this.#begin();
    const gestures = {
      moved: () => this.#moved(),
      held: (isHeld) => {
        this.#isHeld = isHeld;
        if (this.#resting) this.#rest();
      },
      tapped: (place, isCoarse) => this.#scene && on.picked(this.#ownerAt(place, isCoarse ? 21 : 7)),
      doubled: () => (this.state.selected < 0 ? this.fit() : this.approach(this.state.selected)),
      fit: () => this.fit(),
    };
    followGestures(canvas, this.camera, gestures, signal);
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault(), { signal });
    const restored = () => {
      this.#begin();
      this.show(this.state);
    };
    canvas.addEventListener("webglcontextrestored", restored, { signal });
    const observer = new ResizeObserver(() => (this.#isFitted ? this.fit() : this.#redraw()));
    observer.observe(canvas);
    signal.addEventListener("abort", () => {
      observer.disconnect();
      this.#turn++;
      this.#scene = null;
      gl.getExtension("WEBGL_lose_context")?.loseContext();
    });
  }

  #begin() {
    const { data } = this;
    this.painter = new Painter(this.gl, looksOf(data), data.ramp);
    this.layer = remembered((name) => allUnpacked(data[name]).then(name === "bars" ? placedBars : undefined));
    this.moves = remembered((index) => unpacked(data.shapes[index].moves));
    [this.#scene, this.#chosen] = [null, []];
  }

  get marks() {
    const hasRing = this.#chosen.some((stroke) => stroke.paint === "marks");
    return [...(this.#scene?.marks ?? []), ...(hasRing ? ["place"] : [])];
  }

  /** `state` has layer, presence (for each element), shape, scale and selected. A later call overtakes this one. */
  async show(state, shouldFit = false) {
    const turn = ++this.#turn;
    this.on.drawing();
    const { layer, shape, scale } = (this.state = state);
    this.#isFitted ||= shouldFit;
    const isGraph = layer === "graph" || layer === "deformed";
    const parts = {
      solids: await this.layer("solids"),
      bars: layer === "bars" && (await this.layer("bars")),
      graph: isGraph && (await this.layer("graph")),
      moves: layer === "deformed" && (await this.moves(shape)),
      size: layer === "deformed" && this.data.shapes[shape].scales[scale][0],
    };
    if (turn !== this.#turn) return;
    const old = this.#scene;
    if (old) this.#release([...old.strokes, ...old.sketch, ...old.targets], old.spare);
    this.#scene = sceneOf(this.painter, this.data, state, parts);
    this.solids = parts.solids;
    this.radius ??= parts.solids.points.reduce((most, own) => Math.max(most, Math.abs(own)), 10);
    this.choose(state.selected);
    if (this.#isFitted) this.fit();
  }

  choose(index) {
    if (!this.#scene) return;
    this.#release(this.#chosen);
    const place = this.state.layer !== "deformed" && this.data.elements[index]?.place;
    this.#chosen = index < 0 ? [] : [...this.#scene.chosen(index), ...(place ? [ringAt(this.painter, place)] : [])];
    this.#redraw();
  }

  #release(strokes, vertices = []) {
    for (const own of new Set([...strokes.map((stroke) => stroke.batch), ...vertices])) this.painter.release(own);
  }

  /** Terrain and paving may reach far, so what bears load comes first. */
  fit() {
    if (!this.#scene) return;
    const { presence } = this.state;
    const bears = (owner) => this.data.elements[owner].status !== "excluded";
    const extent =
      this.#extent((owner) => presence[owner] === SHOWN && !bears(owner) && this.state.wantsExcluded) ??
      this.#extent((owner) => presence[owner] && bears(owner)) ??
      this.#extent((owner) => presence[owner]);
    if (extent) this.camera.fit(extent, this.state.layer === "deformed" ? 0.78 : FILL);
    this.#isFitted = true;
    this.#redraw();
  }

  /** By the solids, so that the camera stays as it is from layer to layer. */
  #extent(isWanted) {
    this.#measure();
    return this.camera.extent(this.solids, isWanted) ?? this.camera.extent(this.#scene.vertices, isWanted);
  }

  lookFrom(outlook) {
    this.camera.lookFrom(outlook);
    this.fit();
  }

  zoom(factor) {
    this.camera.zoom(factor);
    this.#moved();
  }

  approach(index) {
    const extent = this.#scene && this.#extent((owner) => owner === index);
    if (!extent) return;
    this.camera.fit(extent, 0.6);
    this.#isFitted = false;
    this.#redraw();
  }

  /** Brings an element to the middle, if it is out of sight. */
  reveal(index) {
    const extent = this.#scene && this.#extent((owner) => owner === index);
    if (!extent || this.camera.onScreen(extent.centre).every((own, k) => own > 0 && own < this.camera.size[k])) return;
    this.camera.target = extent.centre;
    this.#isFitted = false;
    this.#redraw();
  }

  #moved() {
    this.#isFitted = false;
    clearTimeout(this.#resting);
    this.#resting = this.#isSlow && setTimeout(() => this.#rest(), REST);
    this.#redraw();
  }

  #rest() {
    if (this.#isHeld) return;
    clearTimeout(this.#resting);
    this.#resting = 0;
    this.#redraw();
  }

  #measure() {
    const { width, height } = this.canvas.getBoundingClientRect();
    this.camera.size = [Math.max(width, 1), Math.max(height, 1)];
  }

  #sight(size, density) {
    const { axes, target, pixel } = this.camera;
    const depth = 3 * this.radius + Math.hypot(...target) + 20 * pixel;
    return { axes, target, pixel, density, reach: [...size.map((own) => (own * pixel) / 2), depth] };
  }

  #redraw() {
    this.on.drawing();
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.#scene) return;
      const { gl, canvas, camera } = this;
      const density = this.#resting ? SKETCH_DENSITY : Math.min(devicePixelRatio, GREATEST_DENSITY);
      this.#measure();
      const [width, height] = camera.size.map((own) => Math.round(own * density));
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
      const strokes = this.#resting ? this.#scene.sketch : this.#scene.strokes;
      this.painter.paint([...strokes, ...this.#chosen], this.#sight(camera.size, density));
      if (this.#resting) return;
      this.painter.isLateBy(SLOW).then((isLate) => (this.#isSlow = isLate));
      this.on.drawn();
    });
  }

  #ownerAt([x, y], side) {
    const sight = this.#sight([side, side], 1);
    const [dx, dy] = [x - this.camera.size[0] / 2, this.camera.size[1] / 2 - y];
    sight.target = sight.target.map((own, k) => own + (dx * sight.axes[0][k] + dy * sight.axes[1][k]) * sight.pixel);
    return this.painter.ownerIn(this.#scene.targets, sight, side);
  }
}
