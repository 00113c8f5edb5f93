// Feeds ratings from an application, and watches a title's average follow them.
import { connect } from 'tailrace';

// Embedded, unless TAILRACE_KAFKA and TAILRACE_REDIS name servers.
const tailrace = await connect();

tailrace.watch('title', { id: '318' }).subscribe((title) => {
  if (title) console.log(`watching: ${title.count} ratings, average ${title.average}`);
});

await tailrace.publish('titles', { id: '318', name: 'Night Ferry', keywords: ['drama'] });
await tailrace.publish('ratings', [
  { user: 'u1', title: '318', rating: 5 },
  { user: 'u2', title: '318', rating: 3 },
]);
// With `wait`, the next read includes this change of mind.
await tailrace.publish('ratings', { user: 'u2', title: '318', rating: 4 }, { wait: true });

const { name, average } = await tailrace.query('title', { id: '318' });
console.log(`${name}: ${average}`);
await tailrace.close();
