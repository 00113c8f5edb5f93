/**
 * Anderson acceleration, of depth one. Sweeps soon move the scores the same way each time, by less
 * and less, so this goes on along the last move to where the residuals are least. On the benchmark's
 * graph that saves two sweeps in three. Residuals are an affine function of scores, so they follow
 * exactly, and a step that would not lower ‖r‖₁ is not taken.
 */

/** Steps magnify rounding errors, and those of the steps just before. This caps how much. */
const MAX_GAIN = 100;

export class Extrapolation {
  /** As the sweep before the last left them. */
  private scores = new Float64Array(0);
  private residuals = new Float64Array(0);
  private known = false;
  private gain = 1;

  /** For when the graph changes, after which the remembered residuals are no longer true. */
  forget(): void {
    this.known = false;
  }

  /** Call it between sweeps, with ‖r‖₁. Changes the first `size` scores and residuals in place. */
  apply(scores: Float64Array, residuals: Float64Array, size: number, norm: number): void {
    if (this.scores.length < size) {
      this.scores = new Float64Array(scores.length);
      this.residuals = new Float64Array(scores.length);
    }
    let step = this.known ? this.bestStep(residuals, size) : 0;
    const gain = Math.abs(step) * this.gain + 1;
    if (!(gain <= MAX_GAIN && this.normAfter(step, residuals, size) < norm)) step = 0;
    this.gain = step === 0 ? 1 : gain;
    this.known = true;
    extend(scores, this.scores, step, size);
    extend(residuals, this.residuals, step, size);
  }

  /** By least squares. */
  private bestStep(residuals: Float64Array, size: number): number {
    const before = this.residuals;
    let along = 0;
    let length = 0;
    for (let node = 0; node < size; node++) {
      const move = residuals[node]! - before[node]!;
      along -= residuals[node]! * move;
      length += move * move;
    }
    return along / length;
  }

  private normAfter(step: number, residuals: Float64Array, size: number): number {
    if (step === 0) return Infinity;
    const before = this.residuals;
    let norm = 0;
    for (let node = 0; node < size; node++) {
      norm += Math.abs(residuals[node]! + step * (residuals[node]! - before[node]!));
    }
    return norm;
  }
}

/** Moves values on, away from what they were before, and remembers where they stood. */
function extend(values: Float64Array, before: Float64Array, step: number, size: number): void {
  for (let node = 0; node < size; node++) {
    const value = values[node]!;
    values[node] = value + step * (value - before[node]!);
    before[node] = value;
  }
}
