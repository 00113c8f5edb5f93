import { describe, expect, inject, onTestFinished, test, vi } from 'vitest';
import { startProxy } from '../../stack/proxy.ts';
import { hasRedis } from '../../stack/redis.ts';
import { Tailrace } from '../../support/command.ts';
import { useRedis } from '../../support/stores.ts';
import { until } from '../../support/until.ts';
import { metric, served, started } from './served.ts';

const kafka = inject('kafka');
const rating = { user: 'a', title: 't', rating: 4 };

describe.runIf(kafka && hasRedis())('on Kafka and Redis', () => {
  const redis = useRedis();

  test('a post needs no worker, and with wait=true it is in the next read', async () => {
    const tailrace = Tailrace.onServers(kafka!, redis().url);
    const { post, get, rate } = await started(tailrace, 'up', '--only', 'api');
    expect((await post('/v1/events/ratings', rating)).status).toBe(200);
    expect(await post('/v1/events/ratings?wait=true&timeout=0.1', rating)).toMatchObject({
      status: 504,
      body: { error: expect.stringMatching(/^published, but .* no progress/) },
    });
    expect(metric((await get('/metrics')).text, 'tailrace_lag_events{processor="ratings"')).toBe(2);

    tailrace.start('up', '--only', 'ratings');
    for (let count = 2; count <= 10; count++) {
      await rate(`u${count}`, 't', 4);
      expect((await get('/v1/query/title?id=t')).body.count).toBe(count);
    }
  });

  test('the wait for the views ends when its caller leaves', async () => {
    const { url, client, log } = await served({ kafka: { brokers: kafka! } });
    const waits = vi.spyOn(client, 'settle');
    const leaving = new AbortController();
    const sent = { method: 'POST', body: JSON.stringify(rating), signal: leaving.signal };
    const posted = fetch(`${url}/v1/events/ratings?wait=true`, sent).catch(() => {});
    await until(() => waits.mock.calls.length > 0);
    leaving.abort();
    await posted;
    await expect(waits.mock.results[0]!.value).rejects.toThrow('the caller has left');
    expect(log).toEqual([]);
  });

  test('a post gets 503 while the log is down, reads go on, and posts work once it is back', async () => {
    const proxy = await startProxy(Number(kafka![0]!.split(':')[1]));
    onTestFinished(() => proxy.stop());
    proxy.cut();
    const { post, get, log } = await served({
      kafka: { brokers: [`127.0.0.1:${proxy.port}`] },
      redis: { url: redis().url },
    });
    const retry = { status: 503, headers: { 'retry-after': '1' } };
    expect(await post('/v1/events/ratings', rating)).toMatchObject(retry);
    expect((await get('/readyz')).body).toEqual({ error: 'cannot reach the log' });
    expect((await get('/v1/query/keywords')).status).toBe(200);
    expect(JSON.parse(log[0]!)).toMatchObject({ level: 'warn', route: '/v1/events/:kind' });

    proxy.restore();
    expect((await post('/v1/events/ratings', rating)).status).toBe(200);
  });
});
