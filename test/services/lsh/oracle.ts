import type { Event } from '../../support/pipeline.ts';

export function jaccard(a: Iterable<string>, b: Iterable<string>) {
  const [x, y] = [new Set(a), new Set(b)];
  const shared = [...x].filter((keyword) => y.has(keyword)).length;
  return shared / (x.size + y.size - shared);
}

/** Titles and their tags, compared one by one. */
export class TitlesOracle {
  private readonly titles = new Map<string, { name: string | null; keywords: string[] }>();
  private readonly tags = new Map<string, Set<string>>();

  apply(events: Event[]) {
    for (const [kind, fields] of events) {
      const {
        id,
        name = null,
        keywords = [],
        title,
        tag,
        deleted,
      } = fields as Record<string, never>;
      if (kind.name === 'title-tags') {
        const tags = this.tags.get(title) ?? new Set();
        this.tags.set(title, tags);
        if (deleted) tags.delete(tag);
        else tags.add(tag);
      } else if (deleted) this.titles.delete(id);
      else this.titles.set(id, { name, keywords });
    }
  }

  items() {
    return [...this.titles].map(([id, { name, keywords }]) => {
      const all = new Set([...keywords, ...(this.tags.get(id) ?? [])]);
      return { id, name, keywords: [...all].sort() };
    });
  }

  similar(keywords: string[], without?: string) {
    return this.items()
      .map((item) => ({
        id: item.id,
        name: item.name,
        similarity: jaccard(keywords, item.keywords),
      }))
      .filter(({ id, similarity }) => similarity > 0 && id !== without)
      .sort((a, b) => b.similarity - a.similarity || Buffer.from(a.id).compare(Buffer.from(b.id)));
  }
}
