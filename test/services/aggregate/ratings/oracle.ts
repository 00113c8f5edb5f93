/** The ratings views as a batch job would give them: from all the events, every time. */

export class RatingsOracle {
  private readonly ratings = [];
  private readonly titles = new Map();
  private readonly tags = new Map();

  /** Takes events in their normal form, in the log's order. */
  add(kind: string, event) {
    if (kind === 'ratings') this.ratings.push(event);
    if (kind === 'titles') this.titles.set(event.id, event);
    if (kind === 'title-tags') this.tags.set(JSON.stringify([event.title, event.tag]), event);
  }

  /** In order of id. */
  rows() {
    const latest = new Map();
    for (const event of this.ratings.toSorted((a, b) => a.timestamp - b.timestamp)) {
      latest.set(JSON.stringify([event.user, event.title]), event);
    }
    const counted = [...latest.values()].filter(({ rating }) => rating !== null);
    const ids = new Set<string>([...this.titles.keys(), ...counted.map(({ title }) => title)]);
    return [...ids]
      .filter((id) => !this.titles.get(id)?.deleted)
      .sort(byBytes)
      .map((id) => {
        const given = counted.filter(({ title }) => title === id).map(({ rating }) => rating);
        const tags = [...this.tags.values()].filter((tag) => tag.title === id && !tag.deleted);
        const keywords = [...(this.titles.get(id)?.keywords ?? []), ...tags.map(({ tag }) => tag)];
        return {
          id,
          name: this.titles.get(id)?.name ?? null,
          keywords: [...new Set<string>(keywords)].sort(byBytes),
          count: given.length,
          average: mean(given),
          histogram: [...new Set(given)]
            .sort((a, b) => a - b)
            .map((rating) => ({ rating, count: given.filter((r) => r === rating).length })),
        };
      });
  }

  rollup(keywords: string[]) {
    const titles = this.rows().filter((row) => keywords.every((k) => row.keywords.includes(k)));
    const rated = titles.filter(({ count }) => count > 0);
    const average = titles.length === 0 ? -1 : mean(rated.map((row) => row.average));
    return { average, titles: titles.length, rated: rated.length };
  }

  keywords() {
    return [...new Set(this.rows().flatMap((row) => row.keywords))]
      .sort(byBytes)
      .map((keyword) => ({ keyword, ...this.rollup([keyword]) }))
      .sort((a, b) => b.titles - a.titles);
  }
}

function mean(values: number[]) {
  return values.length === 0 ? 0 : values.reduce((a, b) => a + b) / values.length;
}

function byBytes(a: string, b: string) {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}
