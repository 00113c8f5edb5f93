/**
 * Keeps one collection's index: items lead to keyword sets, and sets to buckets. Only a set's first
 * item and its last touch the buckets, or the cache. Nothing is held in memory between flushes.
 */
import { randomUUID } from 'node:crypto';
import type { Kind } from '../../../core/events/kind.ts';
import { setControl } from '../../../core/runtime/control/control.ts';
import { Changes } from '../../../core/store/changes.ts';
import type { Contributions } from '../../../core/store/contributions.ts';
import { readBlobs } from '../../../core/store/paging.ts';
import type { Reader, Write } from '../../../core/store/store.ts';
import { invalidation } from '../cache/invalidation.ts';
import { collections, type Collection, type CollectionName } from '../collections.ts';
import { keysOf, MOVING, type Keys } from '../keys.ts';
import { addressOf, KeywordSet } from '../keyword-set.ts';
import { Signature, type Banding } from '../signature.ts';
import { BucketEdits } from './bucket-edits.ts';
import { editHolders } from './holder-edits.ts';
import { editItems, type ItemEdit } from './item-edits.ts';

/**
 * Items in a batch share the pages that they rewrite, so a large batch is cheaper. But it holds
 * those pages in memory: once the table has more than this many, a batch touches no more.
 */
const MAX_PAGES = 100_000;
const MAX_BUCKET_EDITS = 600_000;
const MAX_EVENTS = 50_000;

export class Indexer {
  private readonly collection: Collection;
  private readonly keys: Keys;
  private edits = new Map<string, ItemEdit>();
  private events = 0;
  /** Of the bucket table, as of the last flush. */
  private pages = Infinity;

  constructor(
    name: CollectionName,
    private readonly banding: Banding,
    private readonly stored: Reader,
  ) {
    this.collection = collections[name];
    this.keys = keysOf(name);
  }

  get full(): boolean {
    const buckets = this.edits.size * (this.banding.bands + 1);
    const room = this.pages > MAX_PAGES ? MAX_PAGES : MAX_BUCKET_EDITS;
    return buckets >= room || this.events >= MAX_EVENTS;
  }

  /** Ignores the kinds of other collections. */
  accept(kind: Kind, event: object): void {
    const { collection, edits } = this;
    if (kind !== collection.items && kind !== collection.tags) return;
    const id = kind.keyOf(event);
    const edit = edits.get(id) ?? edits.set(id, {}).get(id)!;
    const put = !kind.deletes(event);
    if (kind === collection.items) edit.listing = put ? collection.listing(event) : null;
    else (edit.tags ??= new Map()).set((event as { tag: string }).tag, put);
    this.events++;
  }

  async flush(): Promise<Write[][]> {
    const { stored, keys, edits, banding } = this;
    this.edits = new Map();
    this.events = 0;

    const changes = new Changes();
    const moves = await editItems(stored, keys, edits, changes);
    const counts = await editHolders(stored, keys, moves, changes);

    const buckets = new BucketEdits(keys.buckets, banding.bands);
    const [born, dead]: [KeywordSet[], KeywordSet[]] = [[], []];
    moves.forEach(({ set, joining, leaving }, i) => {
      const growth = joining.length - leaving.length;
      if (growth === 0) return;
      const signature = Signature.of(set.keywords(), banding);
      const tally = (id: string, to: Contributions) => to.tally(keys.signatures, id, growth);
      changes.replace(tally, undefined, signature.id);
      const sign = counts[i] === 0 ? 1 : counts[i] === -growth ? -1 : 0;
      if (sign === 0) return;
      buckets.note(addressOf(set.name), signature, sign);
      (sign > 0 ? born : dead).push(set);
    });
    if (born.length + dead.length === 0) {
      const writes = changes.writes();
      if (writes.length === 0) return [];
      return [tokens(MOVING, keys.revision), ...partition(writes), tokens('', keys.revision)];
    }

    const neighbours = await this.editSets(born, dead, changes);
    const [additions, removals] = partition(changes.writes());
    const { stages, pages } = await buckets.writes(stored);
    this.pages = pages;
    const isTouched = (bucket: number) => buckets.touches(bucket) || neighbours.has(bucket);
    const { open, close } = await invalidation(stored, keys, isTouched);
    const moving = () => tokens(MOVING, keys.version, keys.revision);
    return [
      [...moving(), ...open],
      additions,
      ...stages.filter((stage) => stage.length > 0).flatMap((stage) => [stage, moving()]),
      removals,
      [...close, ...tokens('', keys.version, keys.revision)],
    ];
  }

  /** Resolves to the buckets of other sets at the same addresses, whose candidates change too. */
  private async editSets(
    born: KeywordSet[],
    dead: KeywordSet[],
    changes: Changes,
  ): Promise<Set<number>> {
    const { stored, keys, banding } = this;
    const shelves = new Map(
      [...born, ...dead].map(({ name }) => [addressOf(name), [] as KeywordSet[]]),
    );
    const gone = new Set(dead.map(({ name }) => name));
    const neighbours = new Set<number>();
    for (const [address, strung] of await readBlobs(stored, keys.sets, shelves.keys())) {
      for (const set of KeywordSet.split(strung).filter(({ name }) => !gone.has(name))) {
        shelves.get(address)!.push(set);
        for (const bucket of Signature.of(set.keywords(), banding).buckets) neighbours.add(bucket);
      }
    }
    for (const set of born) shelves.get(addressOf(set.name))!.push(set);
    for (const [address, sets] of shelves) {
      const strung = Buffer.concat(sets.map(({ bytes }) => bytes).sort((a, b) => a.compare(b)));
      changes.put(keys.sets, String(address), sets.length > 0 ? strung : null);
    }
    return neighbours;
  }
}

function tokens(mark: string, ...fields: string[]): Write[] {
  return setControl(Object.fromEntries(fields.map((field) => [field, mark + randomUUID()])));
}

/**
 * Additions come first and removals last, so that between two commits no bucket leads to a missing
 * set, and no count of holders to a missing sorted set.
 */
function partition(writes: Write[]): [additions: Write[], removals: Write[]] {
  const having = (...ops: Write['op'][]) => ops.flatMap((op) => writes.filter((w) => w.op === op));
  return [having('setScores', 'setFields', 'addToScores'), having('removeFields', 'removeScores')];
}
