import { links } from '../../../schemas/links.ts';
import { isId, type Layout } from '../table/layout.ts';

export const linksLayout: Layout = {
  kind: links,
  fileName: /link|edge|graph/,
  columns: {
    from: { names: ['from', 'source', 'src', 'fromnodeid', 'fromid', 'sourceid'], required: true },
    to: { names: ['to', 'target', 'dst', 'tonodeid', 'toid', 'targetid'], required: true },
    deleted: { names: ['deleted'] },
  },
  shapes: [
    {
      columns: [
        ['from', isId],
        ['to', isId],
      ],
      vague: true,
    },
  ],
};
