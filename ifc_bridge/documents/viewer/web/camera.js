// A parallel projection, as in the report's figures, with Z up. Lengths on the screen are in CSS pixels.

const DEGREE = Math.PI / 180;
const OUTLOOKS = { oblique: [32, 24], plan: [0, 90], front: [0, 0], side: [90, 0] }; // turn and tilt
const FILL = 0.86; // of the view, by what is fitted in it

class Camera {
  constructor(planX) {
    this.north = Math.atan2(planX[1], planX[0]);
    this.target = [0, 0, 0];
    this.pixel = 0.02; // m
    this.size = [1, 1];
    this.lookFrom("oblique");
  }

  lookFrom(outlook) {
    this.turn = this.north + OUTLOOKS[outlook][0] * DEGREE;
    this.tilt = OUTLOOKS[outlook][1] * DEGREE;
  }

  /** To the right, up, and away. */
  get axes() {
    const [c, s, level, down] = [Math.cos(this.turn), Math.sin(this.turn), Math.cos(this.tilt), Math.sin(this.tilt)];
    return [
      [c, s, 0],
      [-s * down, c * down, level],
      [-s * level, c * level, -down],
    ];
  }

  orbit(dx, dy) {
    this.turn -= dx * 0.4 * DEGREE;
    this.tilt = clamp(this.tilt + dy * 0.4 * DEGREE, -90 * DEGREE, 90 * DEGREE);
  }

  pan(dx, dy) {
    const [right, up] = this.axes;
    this.target = this.target.map((own, k) => own + (dy * up[k] - dx * right[k]) * this.pixel);
  }

  /** What is under the given place stays there. */
  zoom(factor, [x, y] = this.size.map((own) => own / 2)) {
    const [dx, dy] = [x - this.size[0] / 2, y - this.size[1] / 2];
    this.pan(-dx, -dy);
    this.pixel = clamp(this.pixel / factor, 1e-4, 20);
    this.pan(dx, dy);
  }

  onScreen(point) {
    const [right, up] = this.axes;
    const offset = this.target.map((own, k) => (point[k] - own) / this.pixel);
    return [this.size[0] / 2 + dot(offset, right), this.size[1] / 2 - dot(offset, up)];
  }

  /** The least and the greatest along each of the camera's axes, of the points whose owner is wanted. */
  extent({ points, owners }, isWanted) {
    const axes = this.axes;
    const [low, high] = [Infinity, -Infinity].map((own) => [own, own, own]);
    for (let k = 0; k < owners.length; k++) {
      if (!isWanted(owners[k])) continue;
      for (let j = 0; j < 3; j++) {
        const along = axes[j][0] * points[3 * k] + axes[j][1] * points[3 * k + 1] + axes[j][2] * points[3 * k + 2];
        low[j] = Math.min(low[j], along);
        high[j] = Math.max(high[j], along);
      }
    }
    if (low[0] > high[0]) return null;
    const middle = low.map((own, j) => (own + high[j]) / 2);
    const centre = [0, 1, 2].map((k) =>
      dot(
        middle,
        axes.map((axis) => axis[k]),
      ),
    );
    return { centre, sizes: high.map((own, j) => own - low[j]) };
  }

  fit({ centre, sizes }, fill = FILL) {
    this.target = centre;
    this.pixel = Math.max(sizes[0] / this.size[0], sizes[1] / this.size[1], 1e-3) / fill;
  }
}
