/** A link could not carry the token, so the file is fetched and then handed to the browser. */
import type { VNode } from 'preact';
import { useAction } from '../server/action.ts';
import { request } from '../server/request.ts';
import { searchOf, type Choices } from '../ui/address.ts';
import { Report } from '../ui/controls.tsx';

const FORMATS = { gexf: 'GEXF', d3: 'D3', graphframes: 'GraphFrames', rsiena: 'RSiena' };
/** Long enough for any browser to have begun saving. */
const KEEP_MS = 60_000;

export function Exports({ choices }: { choices: Choices }): VNode {
  const [outcome, run] = useAction();
  return (
    <div class="exports" role="group" aria-label="Export">
      <span class="note">Export</span>
      {Object.entries(FORMATS).map(([format, name]) => (
        <button key={format} onClick={() => run('Exporting', () => save({ ...choices, format }))}>
          {name}
        </button>
      ))}
      <Report outcome={outcome} />
    </div>
  );
}

async function save(choices: Choices): Promise<string> {
  const response = await request(`v1/export/network${searchOf(choices)}`);
  const disposition = response.headers.get('content-disposition') ?? '';
  const download = /filename="?([^";]+)/.exec(disposition)?.[1] ?? 'network';
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement('a'), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
  const warning = response.headers.get('tailrace-warning');
  return warning ? `Saved ${download}, but ${warning}.` : `Saved ${download}.`;
}
