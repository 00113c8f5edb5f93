type Row = Record<string, string>;

/** The batch answer: the last event for each row, joined by searching lists. */
export function documentsOf(events: [kind: { name: string }, fields: object][]) {
  const rows = (kind: string, ...identity: string[]) => {
    const all = events.filter(([{ name }]) => name === kind).map(([, fields]) => fields as Row);
    const isLast = (row) => row === all.findLast((r) => identity.every((f) => r[f] === row[f]));
    return [...new Set(all)].filter((row) => isLast(row) && !row.deleted);
  };
  const byBytes = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  const talks = rows('talks', 'id');
  return talks
    .sort((a, b) => byBytes(a.id, b.id))
    .map(({ id, title, speaker, details, posted, url, views }) => ({
      id,
      title,
      speaker,
      details,
      posted,
      url,
      views,
      tags: rows('talk-tags', 'talk', 'tag')
        .filter(({ talk }) => talk === id)
        .map(({ tag }) => tag)
        .sort(byBytes),
      watchNext: rows('watch-next', 'talk', 'next')
        .filter(({ talk }) => talk === id)
        .sort((a, b) => byBytes(a.next, b.next))
        .map(({ next, url }) => ({
          id: next,
          url,
          title: talks.find((talk) => talk.id === next)?.title ?? null,
        })),
    }));
}
