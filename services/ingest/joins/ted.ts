/**
 * TED's 2024 export. A talk's description is in a file of its own, and a related video is named by
 * an internal id, which the details, tags and related videos each pair with the talk's. All of TED
 * is some thousands of talks, so the rows wait in memory.
 */
import type { Talk, WatchNext } from '../../../schemas/talks.ts';
import type { Context, Outcome } from '../formats/format.ts';
import { Unreadable } from '../input/source.ts';
import type { Join, Joined } from './join.ts';

const MAX_ROWS = 500_000;

interface Held<Event> {
  file: Context;
  outcome: Outcome;
  event: Event;
}

export class TedJoin implements Join {
  readonly #rows = {
    talks: [] as Held<Talk>[],
    details: [] as Held<Talk>[],
    related: [] as Held<WatchNext>[],
  };
  readonly #talkIds = new Map<string, string>();
  #size = 0;

  hold(table: 'talks' | 'details' | 'related', file: Context, outcome: Outcome): void {
    this.#grow();
    (this.#rows[table] as Held<unknown>[]).push({ file, outcome, event: outcome.event });
  }

  pair(internalId: string, talk: string): void {
    if (!this.#talkIds.has(internalId)) this.#grow();
    this.#talkIds.set(internalId, talk);
  }

  *finish(): Generator<Joined[]> {
    const { talks, details, related } = this.#rows;
    const described = new Map(details.map(({ event }) => [event.id, event]));
    if (details.length === 0) {
      talks[0]?.file.warn('no details.csv came with it, so its talks have no details or posted');
    }
    yield talks.map((row) => {
      const more = described.get(row.event.id);
      return outcomeOf(row, {
        ...row.event,
        ...(more && { details: more.details, posted: more.posted }),
      });
    });

    const listed = new Set(talks.map(({ event }) => event.id));
    yield skip(
      details.filter(({ event }) => !listed.has(event.id)),
      'whose talk is in no list of talks; ingest this file together with final_list.csv',
    );

    const idOf = ({ event }: Held<WatchNext>): string | undefined => this.#talkIds.get(event.next);
    yield related.filter(idOf).map((row) => outcomeOf(row, { ...row.event, next: idOf(row) }));
    yield skip(
      related.filter((row) => !idOf(row)),
      "whose related_id is no talk's internalId in the files given; details.csv and tags.csv hold those",
    );
  }

  #grow(): void {
    if (++this.#size <= MAX_ROWS) return;
    throw new Unreadable(
      `TED's 2024 files may hold ${MAX_ROWS} rows to join; ingest fewer at once`,
    );
  }
}

function outcomeOf({ file, outcome }: Held<unknown>, event: object | undefined): Joined {
  return [file.source, { ...outcome, event }];
}

function skip(rows: Held<unknown>[], why: string): Joined[] {
  for (const file of new Set(rows.map((row) => row.file))) {
    const count = rows.filter((row) => row.file === file).length;
    file.warn(`skipped ${count} ${count === 1 ? 'row' : 'rows'} ${why}`);
  }
  return rows.map((row) => outcomeOf(row, undefined));
}
