import { Argument, Command } from 'commander';
import { UsageError } from '../../core/errors.ts';
import { Control } from '../../core/runtime/control/control.ts';
import { checkVersion } from '../../core/runtime/control/layout.ts';
import { HotCache } from '../../services/lsh/cache/hot-cache.ts';
import { collectionNames, type CollectionName } from '../../services/lsh/collections.ts';
import { PROCESSOR } from '../../services/lsh/keys.ts';
import { keywordList } from '../../services/lsh/parameters.ts';
import { readLists } from '../lists.ts';
import { examples } from '../options.ts';
import { withSession } from '../session.ts';

/** Each action prints the cache's figures as they are afterwards. */
function action(
  name: string,
  description: string,
  act: (cache: HotCache, file: string) => Promise<void>,
): Command {
  const command = new Command(name)
    .description(description)
    .addArgument(new Argument('<collection>', 'whose cache').choices(collectionNames));
  return command.action(() =>
    withSession(command, async ({ connection, catalog, print }) => {
      const [collection, file] = command.processedArgs as [CollectionName, string];
      const keyspace = (await connection.store()).keyspace(PROCESSOR);
      checkVersion(catalog.processor(PROCESSOR), await Control.read(keyspace));
      const cache = new HotCache(keyspace, collection);
      await act(cache, file);
      print(await cache.stats());
    }),
  );
}

async function preload(cache: HotCache, file: string): Promise<void> {
  const lists = (await readLists(file)).map((list, i) => {
    const { data, error } = keywordList.safeParse(list);
    if (error) throw new UsageError(`${file}, list ${i + 1}: ${error.issues[0]!.message}`);
    return data;
  });
  await cache.preload(lists);
}

export default new Command('cache')
  .description('manage the cache of the signatures that similarity lookups ask most')
  .addCommand(action('stats', 'show lookups, hits and how much is cached', async () => {}))
  .addCommand(
    action('build', 'cache what over 1% of lookups asked, and count anew', (c) => c.build()),
  )
  .addCommand(action('clear', 'empty the cache and its counts', (c) => c.clear()))
  .addCommand(
    action('preload', 'cache exactly these keyword lists, until the next build', preload).argument(
      '<file>',
      'a keyword list a line, with commas; - for standard input',
    ),
  )
  .addHelpText('after', examples('cache build titles', 'cache preload talks lists.txt'));
