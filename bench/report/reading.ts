/** What one run of a benchmark measures, and the figure that several runs make of it. */

/** The bounds are on Tailrace's value divided by the one beside it, or on the value if it is alone. */
export interface Goal {
  direction: 'at least' | 'at most';
  must: number;
  aim?: number;
}

interface Measured<Value> {
  /** Says the unit too. */
  measure: string;
  value: Value;
  beside?: { name: string; value: Value };
  goal?: Goal;
}

export type Reading = Measured<number>;
/** The names are how the chart finds a figure, so they outlast the wording of a measure. */
export type Readings = Record<string, Reading>;

/** Holds every run's value. */
export type Figure = Measured<number[]>;
export type Figures = Record<string, Figure>;

export function atLeast(must: number, aim?: number): Goal {
  return { direction: 'at least', must, aim };
}

export function atMost(must: number, aim?: number): Goal {
  return { direction: 'at most', must, aim };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

export function figuresOf(runs: Readings[]): Figures {
  const figures = Object.entries(runs[0]!).map(([key, first]): [string, Figure] => {
    const all = runs.map((run) => run[key]!);
    const beside = first.beside && { ...first.beside, value: all.map((r) => r.beside!.value) };
    return [key, { ...first, value: all.map(({ value }) => value), beside }];
  });
  return Object.fromEntries(figures);
}

export function ratioOf({ value, beside }: Figure): number | undefined {
  return beside && median(value) / median(beside.value);
}

/** Whether the figure is within one of its goal's bounds. Undefined if it has no such bound. */
export function reaches(figure: Figure, level: 'must' | 'aim'): boolean | undefined {
  const bound = figure.goal?.[level];
  if (bound === undefined) return undefined;
  const judged = ratioOf(figure) ?? median(figure.value);
  return figure.goal!.direction === 'at least' ? judged >= bound : judged <= bound;
}
