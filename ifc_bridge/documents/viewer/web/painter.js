// WebGL 2. A batch holds one kind of cell for all the elements, and is drawn in one call.

const TEXTURE_WIDTH = 1024;
const TINTS = { owner: 0, plain: 1, ramp: 2, identity: 3 };

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 point;
layout(location = 1) in float owner;
layout(location = 2) in float value;
layout(location = 3) in vec3 along;
uniform highp sampler2D owners; // the colour of each, and how many pixels it comes forward
uniform mat3 axes;
uniform vec3 target, reach, ramp[6];
uniform vec4 colour;
uniform float pixel, forward, width, density;
uniform int tint;
out vec4 paint;
out vec3 seen;
flat out int mark;
void main() {
  int id = int(owner);
  vec4 own = texelFetch(owners, ivec2(id % ${TEXTURE_WIDTH}, id / ${TEXTURE_WIDTH}), 0);
  seen = (point - target) * axes;
  vec2 aside = (along * axes).yx * vec2(1, -1);
  vec3 place = seen + pixel * vec3(aside / max(length(aside), 1e-9) * width / 2.0, -own.a - forward);
  gl_Position = vec4(place / reach, 1);
  gl_PointSize = width * density;
  mark = int(value);
  paint = colour;
  if (tint == ${TINTS.owner}) paint.rgb *= own.rgb;
  if (tint == ${TINTS.ramp}) {
    float at = clamp(value, 0.0, 0.9999) * 5.0;
    paint.rgb *= mix(ramp[int(at)], ramp[int(at) + 1], fract(at));
  }
  if (tint == ${TINTS.identity}) paint = vec4(vec3((ivec3(id + 1) >> ivec3(0, 8, 16)) & 255) / 255.0, 1);
}`;

const PAINTS = {
  flat: "",
  // The normal points away from the eye. The shade is slight, or one blue would pass for the next.
  lit: `vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)) + vec3(0, 0, 1e-20));
    fill.rgb *= min(0.8 + 0.24 * max(dot(normal, vec3(0.32, -0.72, 0.62)), 0.0), 1.0);`,
  // In the order of geometry.py, and then the ring at a check's place.
  marks: `vec2 at = gl_PointCoord * 2.0 - 1.0;
    float radius = length(at);
    if (mark == 0 && max(abs(at.x), abs(at.y)) > 0.8) discard;
    if (mark == 1 && abs(at.x) > (at.y + 1.0) / 2.0) discard;
    if (mark == 2 && radius > 0.5) discard;
    if (mark == 3 && abs(at.x) + abs(at.y) > 0.7) discard;
    if (mark == 4 && radius > 0.7) discard;
    if (mark == 4) fill.rgb = vec3(radius < 0.42 ? 1.0 : 0.1);
    if (mark == 5 && (radius > 1.0 || radius < 0.5)) discard;
    if (mark == 5 && abs(radius - 0.75) > 0.14) fill.rgb = vec3(1);`,
};

const fragmentShader = (lines) => `#version 300 es
precision highp float;
in vec4 paint;
in vec3 seen;
flat in int mark;
out vec4 fill;
void main() { fill = paint; ${lines} }`;

class Painter {
  /** `looks` has four numbers for each element, as the texture `owners`. */
  constructor(gl, looks, ramp) {
    this.gl = gl;
    this.ramp = ramp.flatMap(rgb);
    this.program = remembered((name) => this.#linked(PAINTS[name]));
    const rows = Math.ceil(looks.length / 4 / TEXTURE_WIDTH) || 1;
    const texels = new Float32Array(4 * TEXTURE_WIDTH * rows);
    texels.set(looks);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TEXTURE_WIDTH, rows, 0, gl.RGBA, gl.FLOAT, texels);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    }
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
    gl.depthFunc(gl.LEQUAL);
  }

  #linked(lines) {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [kind, source] of [
      [gl.VERTEX_SHADER, VERTEX_SHADER],
      [gl.FRAGMENT_SHADER, fragmentShader(lines)],
    ]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
      throw new Error(gl.getProgramInfoLog(program));
    }
    return { program, uniform: remembered((name) => gl.getUniformLocation(program, name)) };
  }

  /** The cells whose owner is wanted. Each has `corners` indices into the vertices: 1, 2 or 3. */
  batch(vertices, cells, corners, isWanted) {
    const { gl } = this;
    const kept = new Uint32Array(cells.length);
    let count = 0;
    for (let k = 0; k < cells.length; k += corners) {
      if (isWanted(vertices.owners[cells[k]])) for (let j = 0; j < corners; j++) kept[count++] = cells[k + j];
    }
    const batch = { count, corners, array: gl.createVertexArray(), indices: gl.createBuffer() };
    vertices.buffers ??= this.#uploaded(vertices);
    gl.bindVertexArray(batch.array);
    vertices.buffers.forEach((buffer, at) => {
      if (!buffer) return;
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.enableVertexAttribArray(at);
      gl.vertexAttribPointer(at, [3, 1, 1, 3][at], gl.FLOAT, false, 0, 0);
    });
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, batch.indices);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, kept.subarray(0, count), gl.STATIC_DRAW);
    return batch;
  }

  #uploaded({ points, owners, values, along }) {
    const { gl } = this;
    return [points, owners, values, along].map((array) => {
      if (!array) return null;
      const buffer = gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.bufferData(gl.ARRAY_BUFFER, array instanceof Float32Array ? array : new Float32Array(array), gl.STATIC_DRAW);
      return buffer;
    });
  }

  /** Lines as strips that face the camera, since WebGL's own are one pixel wide. */
  strips({ points, owners, values }, lines, isWanted) {
    const own = { points: [], owners: [], values: [], along: [] };
    const cells = [];
    for (let k = 0; k < lines.length; k += 2) {
      const [a, b, first] = [lines[k], lines[k + 1], own.owners.length];
      if (!isWanted(owners[a])) continue;
      for (let corner = 0; corner < 4; corner++) {
        const end = corner < 2 ? a : b;
        for (let j = 0; j < 3; j++) {
          own.points.push(points[3 * end + j]);
          own.along.push((points[3 * b + j] - points[3 * a + j]) * (corner % 2 ? 1 : -1));
        }
        own.owners.push(owners[a]);
        own.values.push(values ? values[end] : 0);
      }
      cells.push(first, first + 1, first + 2, first + 2, first + 1, first + 3);
    }
    return { ...this.batch(own, cells, 3, () => true), buffers: own.buffers };
  }

  /** A batch, or vertices. */
  release(own) {
    for (const buffer of [own.indices, ...(own.buffers ?? [])]) if (buffer) this.gl.deleteBuffer(buffer);
    if (own.array) this.gl.deleteVertexArray(own.array);
    own.buffers = null;
  }

  /** `sight` has the camera's axes, target and pixel, the half sizes of what is seen, and the screen's density. */
  paint(strokes, sight, background = [1, 1, 1, 1]) {
    const { gl } = this;
    gl.depthMask(true);
    gl.clearColor(...background);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (const stroke of strokes.map((own) => ({ ...own, ...own.at?.(sight.pixel) }))) {
      const { batch, paint = "flat", tint = "owner", colour = [1, 1, 1], opacity = 1, forward = 0, width = 0 } = stroke;
      if (!batch.count || (batch.corners === 1 && !width)) continue;
      const { program, uniform } = this.program(paint);
      gl.useProgram(program);
      gl.uniformMatrix3fv(uniform("axes"), false, sight.axes.flat());
      for (const name of ["target", "reach"]) gl.uniform3fv(uniform(name), sight[name]);
      gl.uniform3fv(uniform("ramp"), this.ramp);
      gl.uniform4f(uniform("colour"), ...colour, opacity);
      const { pixel, density } = sight;
      for (const [name, own] of Object.entries({ pixel, density, forward, width })) gl.uniform1f(uniform(name), own);
      gl.uniform1i(uniform("tint"), TINTS[tint]);
      gl[stroke.isThrough ? "disable" : "enable"](gl.DEPTH_TEST);
      gl[opacity < 1 ? "enable" : "disable"](gl.BLEND);
      gl.depthMask(opacity === 1 && !stroke.isBackdrop);
      if (stroke.isInFront) gl.clear(gl.DEPTH_BUFFER_BIT);
      gl.bindVertexArray(batch.array);
      gl.drawElements([gl.POINTS, gl.LINES, gl.TRIANGLES][batch.corners - 1], batch.count, gl.UNSIGNED_INT, 0);
    }
  }

  /** Whether the driver takes so many ms to finish what it has been given. Nothing waits for it. */
  async isLateBy(time) {
    const { gl } = this;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!fence) return false;
    gl.flush();
    const start = performance.now();
    await new Promise((resume) => setTimeout(resume, time));
    if (!gl.isSync(fence)) return false;
    const isDone = gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.SIGNALED;
    gl.deleteSync(fence);
    // With no graphics card the page itself waits for the picture, and so does the timer.
    return !isDone || performance.now() - start > 1.5 * time;
  }

  /** The owner that is drawn nearest to the middle of a square of `side` pixels, or -1. */
  ownerIn(strokes, sight, side) {
    const { gl } = this;
    const frame = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, frame);
    const stores = [
      [gl.RGBA8, gl.COLOR_ATTACHMENT0],
      [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ].map(([format, use]) => {
      const store = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, store);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, side, side);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, use, gl.RENDERBUFFER, store);
      return store;
    });
    gl.viewport(0, 0, side, side);
    this.paint(
      strokes.map((own) => ({ ...own, tint: "identity" })),
      sight,
      [0, 0, 0, 0],
    );
    const pixels = new Uint8Array(4 * side * side);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    gl.deleteFramebuffer(frame);
    stores.forEach((store) => gl.deleteRenderbuffer(store));
    let [owner, least] = [-1, Infinity];
    for (let k = 0; k < side * side; k++) {
      const id = pixels[4 * k] | (pixels[4 * k + 1] << 8) | (pixels[4 * k + 2] << 16);
      const distance = Math.hypot((k % side) - (side - 1) / 2, Math.floor(k / side) - (side - 1) / 2);
      if (id && distance < least) [owner, least] = [id - 1, distance];
    }
    return owner;
  }
}
