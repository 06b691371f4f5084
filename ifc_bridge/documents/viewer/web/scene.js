// What each layer draws, as strokes for the painter. `forward` brings a stroke towards the eye, in pixels.
// `at(pixel)` gives what depends on the zoom: from afar, many thick lines or signs would run into one blot.

const [HIDDEN, OUTLINED, SHOWN] = [0, 1, 2];
const MARKS = ["fixed", "pinned", "springs", "partlyHeld", "hinge", "place"];
const INKS = {
  dark: rgb("#3a2f28"),
  mesh: rgb("#b5aa9d"),
  faint: rgb("#c9ced4"),
  support: rgb("#0b7a43"),
  chosen: rgb("#000000"),
};

const parted = (items, test) => [items.filter(test), items.filter((own) => !test(own))];

/** Each element's colour, and its precedence where faces coincide: columns over beams over slabs, then by shade. */
function looksOf({ elements, legend, roles }) {
  return elements.flatMap(({ shade, role }) => {
    const precedence = roles[role].precedence + shade / legend.length;
    return [...rgb(legend[shade].colour), 0.5 * precedence];
  });
}

/** Each bar's centre line, put in its place. */
function placedBars({ sets, lengths, lines, starts, axes }) {
  const firsts = [0];
  lengths.forEach((length, k) => firsts.push(firsts[k] + length));
  let count = 0;
  for (let k = 0; k < sets.length; k += 3) count += lengths[sets[k + 1]] * sets[k + 2];
  const [points, owners] = [new Float32Array(3 * count), new Float32Array(count)];
  const cells = new Int32Array(2 * (count - starts.length / 3));
  for (let k = 0, bar = 0, at = 0, cell = 0; k < sets.length; k += 3) {
    const [first, end] = [firsts[sets[k + 1]], firsts[sets[k + 1] + 1]];
    for (let copy = 0; copy < sets[k + 2]; copy++, bar++) {
      for (let p = first; p < end; p++, at++) {
        for (let j = 0, a = 9 * bar; j < 3; j++, a++) {
          const turned = lines[3 * p] * axes[a] + lines[3 * p + 1] * axes[a + 3] + lines[3 * p + 2] * axes[a + 6];
          points[3 * at + j] = starts[3 * bar + j] + turned;
        }
        owners[at] = sets[k];
        if (p === first) continue;
        cells[cell++] = at - 1;
        cells[cell++] = at;
      }
    }
  }
  return { points, owners, cells };
}

/** `moves` are shares of the largest movement, which is drawn `size` long. */
function displaced({ points, owners, nodes }, moves, size) {
  return {
    owners,
    points: points.map((own, k) => own + size * moves[3 * nodes[Math.floor(k / 3)] + (k % 3)]),
    values: Float32Array.from(nodes, (node) => Math.hypot(moves[3 * node], moves[3 * node + 1], moves[3 * node + 2])),
  };
}

/**
 * `strokes` are drawn in order, and `sketch` in their place while a slow view moves. `targets` take the clicks, and
 * `chosen(index)` gives the strokes that mark an element. `spare` is to be released with the scene.
 */
function sceneOf(painter, data, { layer, presence }, { solids, bars, graph, moves, size }) {
  const isShown = (owner) => presence[owner] === SHOWN;
  const isOutlined = (owner) => presence[owner] === OUTLINED;
  const isGlass = (owner) => data.legend[data.elements[owner].shade].opacity < 1;
  const isPlate = (owner) => data.roles[data.elements[owner].role].isPlate;
  const faces = (isWanted) => painter.batch(solids, solids.faces, 3, isWanted);
  const edges = (isWanted) => painter.batch(solids, solids.edges, 2, isWanted);
  const faint = (batch) => ({ batch, tint: "plain", colour: INKS.faint, isBackdrop: true });
  const highlight = (batch, width) => [
    { batch, tint: "plain", width: width + 2, isThrough: true },
    { batch, tint: "plain", colour: INKS.chosen, width, isThrough: true },
  ];

  function ofSolids() {
    const [isSolid, isPane] = [false, true].map((glass) => (owner) => isShown(owner) && isGlass(owner) === glass);
    const [solid, panes] = [faces(isSolid), faces(isPane)];
    const strokes = [faint(edges(isOutlined))];
    // The meshes of slabs and walls are paler, and lie behind the cages that they would otherwise hide.
    const barsOf = (isWanted, colour) => {
      const batch = painter.batch(bars, bars.cells, 2, isWanted);
      return {
        batch,
        tint: "plain",
        colour,
        isBackdrop: true,
        at: (pixel) => ({ opacity: clamp(0.02 / pixel, 0.1, 1) }),
      };
    };
    if (layer === "bars") {
      strokes.push(
        { batch: solid, opacity: 0.13 },
        { batch: edges(isSolid), colour: [0.9, 0.9, 0.9], isBackdrop: true },
        barsOf((owner) => isShown(owner) && isPlate(owner), INKS.mesh),
        barsOf((owner) => isShown(owner) && !isPlate(owner), INKS.dark),
      );
    } else {
      strokes.push(
        { batch: solid, paint: "lit" },
        { batch: edges(isSolid), colour: [0.5, 0.5, 0.5], forward: 1 },
        { batch: panes, paint: "lit", opacity: 0.1 },
        { batch: edges(isPane), opacity: 0.45, forward: 1 },
      );
    }
    const chosen = (index) => {
      const isOwn = (owner) => owner === index;
      if (layer === "bars") {
        const own = { batch: painter.strips(bars, bars.cells, isOwn), tint: "plain", colour: INKS.dark };
        return [...highlight(painter.strips(solids, solids.edges, isOwn), 1), { ...own, width: 1.6, isThrough: true }];
      }
      if (isPlate(index)) return highlight(painter.strips(solids, solids.edges, isOwn), 2.5); // or it hides too much
      // The faces cover all of their thickened sides but the silhouette, which a tube has in place of edges.
      const corners = solids.faces.filter((point) => isOwn(solids.owners[point]));
      const sides = [...corners].flatMap((point, k) => [point, corners[k % 3 === 2 ? k - 2 : k + 1]]);
      return [
        ...highlight(painter.strips(solids, sides, isOwn), 5),
        { batch: faces(isOwn), paint: "lit", isInFront: true },
        { batch: edges(isOwn), colour: [0.5, 0.5, 0.5], forward: 1 },
      ];
    };
    // What bears no load takes a click only where nothing else does.
    const targets = [{ batch: panes, isBackdrop: true }, { batch: solid }].slice(layer === "bars" ? 1 : 0);
    return {
      strokes,
      sketch: [{ batch: solid, paint: "lit" }],
      targets,
      chosen,
      vertices: solids,
      spare: [],
      marks: [],
    };
  }

  function ofGraph() {
    const vertices = moves ? displaced(graph, moves, size) : graph;
    const marks = { ...(moves ? displaced(graph.marks, moves, size) : graph.marks), values: graph.marks.kinds };
    const tint = moves ? "ramp" : "owner";
    const atRest = (cells) => faint(painter.batch(graph, cells, 2, moves ? (owner) => presence[owner] : isOutlined));
    const hasMesh = new Set(graph.mesh.map((point) => graph.owners[point]));
    const plates = painter.batch(vertices, graph.faces, 3, isShown);
    const frames = painter.strips(vertices, graph.frames, isShown);
    const mesh = painter.batch(vertices, graph.mesh, 2, isShown);
    const drawn = [...marks.owners.keys()].filter((k) => isShown(marks.owners[k]));
    const [hinges, supports] = parted(drawn, (k) => MARKS[marks.values[k]] === "hinge");
    const [beds, feet] = parted(supports, (k) => hasMesh.has(marks.owners[k]));
    const signs = (cells, width) => {
      const batch = painter.batch(marks, cells, 1, isShown);
      return {
        batch,
        paint: "marks",
        tint: "plain",
        colour: INKS.support,
        forward: 8,
        at: (pixel) => ({ width: width(pixel) }),
      };
    };
    const thick = (more) => (pixel) => ({ width: clamp(0.1 / pixel, 0.8, 2.2) * more });
    const strokes = [
      atRest(graph.frames),
      ...(moves ? [] : [atRest(graph.mesh)]),
      { batch: plates, tint, paint: "lit", opacity: moves ? 1 : 0.3 },
      { batch: mesh, tint, colour: [0.8, 0.8, 0.8], opacity: moves ? 1 : 0.5, forward: 1 },
      { batch: painter.batch(vertices, graph.arms, 2, isShown), tint: "plain", colour: INKS.dark, forward: 2 },
      { batch: frames, tint, colour: [0.45, 0.45, 0.45], forward: 3, at: thick(1.6) },
      { batch: frames, tint, forward: 3.5, at: thick(1) },
      signs(feet, (pixel) => clamp(0.6 / pixel, 6, 12)),
      signs(beds, (pixel) => clamp(0.15 / pixel, 2, 8)),
      signs(moves ? [] : hinges, (pixel) => (pixel > 0.06 ? 0 : clamp(0.25 / pixel, 6, 12))),
    ];
    const chosen = (index) => [
      ...highlight(
        painter.strips(vertices, graph.frames, (owner) => owner === index),
        4,
      ),
      highlight(
        painter.strips(vertices, graph.mesh, (owner) => owner === index),
        1,
      )[1],
    ];
    const kinds = new Set((moves ? supports : drawn).map((k) => marks.values[k]));
    return {
      strokes,
      sketch: [{ batch: painter.batch(vertices, frames.count ? graph.frames : graph.mesh, 2, isShown), tint }],
      targets: [{ batch: plates }, { batch: frames, width: 7, forward: 8 }],
      chosen,
      vertices,
      spare: moves ? [vertices, marks] : [marks],
      marks: MARKS.filter((_, kind) => kinds.has(kind)),
    };
  }

  return layer === "solids" || layer === "bars" ? ofSolids() : ofGraph();
}

function ringAt(painter, place) {
  const vertices = { points: place, owners: [0], values: [MARKS.indexOf("place")] };
  const batch = { ...painter.batch(vertices, [0], 1, () => true), buffers: vertices.buffers };
  return { batch, paint: "marks", tint: "plain", colour: INKS.chosen, width: 22, isThrough: true };
}
