/** What the store port promises, said as plainly as it can be. It shares no code with an adapter. */
import type { Range, Scored, Write } from '../../../core/store/store.ts';

export class NaiveKeyspace {
  readonly #keys = new Map<string, Map<string, Buffer | number>>();

  /** Fields and their bytes, members and their scores, or members and their reference counts. */
  entries<T extends Buffer | number>(key: string): Map<string, T> {
    if (!this.#keys.has(key)) this.#keys.set(key, new Map());
    return this.#keys.get(key) as Map<string, T>;
  }

  top(key: string, { offset = 0, limit = Infinity, above }: Range): Scored[] {
    return Array.from(this.entries<number>(key), ([member, score]) => ({ member, score }))
      .filter(({ score }) => above === undefined || score > above)
      .sort((a, b) => b.score - a.score || Buffer.from(a.member).compare(Buffer.from(b.member)))
      .slice(offset, offset + limit);
  }

  apply(write: Write): void {
    const entries = this.entries(write.key);
    const text = (name: string) => entries.get(name)?.toString() ?? '0';
    const put = (name: string, value: Buffer | number, keep = true) =>
      keep ? entries.set(name, value) : entries.delete(name);

    if (write.op === 'removeKey') return entries.clear();
    if (write.op === 'setMean') {
      const mean = Number(text(write.sum)) / Number(text(write.count)) / write.scale;
      return void put(write.name, Buffer.from(String(mean)), text(write.count) !== '0');
    }
    for (const [i, name] of write.names.entries()) {
      if (write.op === 'removeFields' || write.op === 'removeScores') entries.delete(name);
      else if (write.op === 'setFields') put(name, Buffer.from(write.values[i]!));
      else if (write.op === 'setScores') put(name, write.values[i]! + 0);
      else if (write.op === 'addToFields') {
        const sum = BigInt(text(name)) + BigInt(write.values[i]!);
        put(name, Buffer.from(String(sum)), sum !== 0n);
      } else {
        const sum = Number(text(name)) + write.values[i]!;
        put(name, sum, write.op === 'addToScores' ? sum !== 0 : sum > 0);
      }
    }
  }
}
