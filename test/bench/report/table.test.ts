import { expect, test } from 'vitest';
import { atLeast, atMost, figuresOf } from '../../../bench/report/reading.ts';
import { section } from '../../../bench/report/table.ts';

test('a table judges the ratio of the medians, or a lone median, against each bound', () => {
  const runs = [30, 10, 12].map((value) => ({
    rate: { measure: 'Rate', value, beside: { name: 'Peer', value: 2 }, goal: atLeast(4, 10) },
    time: { measure: 'Time', value, beside: { name: 'Peer', value: 48 }, goal: atMost(1 / 5) },
    wait: { measure: 'Wait', value, goal: atMost(25, 12) },
  }));
  expect(section('Runs', figuresOf(runs))).toBe(`## Runs

| Measure | Tailrace      | Beside   | Ratio | Must reach        | Aim       |
| ------- | ------------- | -------- | ----- | ----------------- | --------- |
| Rate    | 12 (10 to 30) | Peer: 2  | 6×    | ≥ 4×: met         | ≥ 10×     |
| Time    | 12 (10 to 30) | Peer: 48 | 1/4   | ≤ 1/5: **missed** |           |
| Wait    | 12 (10 to 30) |          |       | ≤ 25: met         | ≤ 12: met |
`);
});
