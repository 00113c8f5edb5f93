/** Any JSON: a list of records as a table, a record as named values, and so on inwards. */
import type { VNode } from 'preact';
import { MISSING, whole } from '../ui/format.ts';

/** A longer table would make the page slow to follow changes. */
const MAX_ROWS = 500;

type Fields = Record<string, unknown>;

const isRecord = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function Value({ of: value }: { of: unknown }): VNode {
  if (Array.isArray(value) && value.length > 0 && value.every(isRecord)) {
    return <Table rows={value} />;
  }
  if (!isRecord(value)) return <>{textOf(value)}</>;
  return (
    <dl class="record">
      {Object.entries(value).map(([name, field]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <Value of={field} />
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Table({ rows }: { rows: Fields[] }): VNode {
  const shown = rows.slice(0, MAX_ROWS).map((row) => new Map(Object.entries(row)));
  const columns = [...new Set(shown.flatMap((row) => [...row.keys()]))].map((name) => ({
    name,
    kind: shown.some((row) => typeof row.get(name) === 'number') ? 'number' : undefined,
  }));
  return (
    <table>
      {rows.length > MAX_ROWS && (
        <caption class="note">
          The first {MAX_ROWS} of {whole(rows.length)} rows
        </caption>
      )}
      <thead>
        <tr>
          {columns.map(({ name, kind }) => (
            <th key={name} class={kind}>
              {name}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shown.map((row, i) => (
          <tr key={i}>
            {columns.map(({ name, kind }) => (
              <td key={name} class={kind}>
                <Value of={row.get(name)} />
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function textOf(value: unknown): string {
  if (value == null) return MISSING;
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.map(textOf).join(', ') || MISSING;
  if (typeof value !== 'number' || Number.isInteger(value)) return JSON.stringify(value);
  return Math.abs(value) < 1 ? value.toPrecision(4) : value.toFixed(4);
}
