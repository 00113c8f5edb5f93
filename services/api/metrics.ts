/** Prometheus's page. In an outage it still answers: it says what is down, and omits the unknown. */
import type { FastifyInstance, onResponseHookHandler } from 'fastify';
import * as prometheus from 'prom-client';
import type { Gauge } from '../../core/service.ts';
import { within } from './failures.ts';
import { pipelineGauges } from './gauges.ts';
import type { Pipeline } from './pipeline.ts';
import { reach } from './status-routes.ts';

/** With the probes before it, less than the ten seconds that Prometheus allows by default. */
const MEASURE_MS = 6000;

export class Metrics {
  private readonly requests = new prometheus.Histogram({
    name: 'tailrace_http_request_seconds',
    help: 'Time that this server took to answer, watches aside.',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [],
  });

  readonly timeRequest: onResponseHookHandler = ({ routeOptions }, reply, done) => {
    const { url: route = 'none' } = routeOptions;
    const { statusCode: status, elapsedTime } = reply;
    const streamed = status === 200 && route.startsWith('/v1/watch');
    if (!streamed) this.requests.observe({ route, status }, elapsedTime / 1000);
    done();
  };

  serve(app: FastifyInstance, pipeline: Pipeline, watchers: () => number): void {
    app.get('/metrics', async (_, reply) => {
      const up = await reach(app, pipeline.connection);
      const gauges: Gauge[] = [
        {
          name: 'reachable',
          help: 'Whether this server can reach the log, and the store.',
          samples: Object.entries(up).map(([part, is]) => ({ labels: { part }, value: +is })),
        },
        {
          name: 'http_watchers',
          help: 'Results being watched through this server.',
          samples: [{ labels: {}, value: watchers() }],
        },
      ];
      if (up.log && up.store) {
        gauges.push(...(await within(MEASURE_MS, 'the pipeline', pipelineGauges(pipeline))));
      }

      // A registry for each scrape, so that a series goes when its subject does.
      const registry = new prometheus.Registry();
      registry.registerMetric(this.requests);
      for (const gauge of gauges) register(gauge, registry);
      reply.type(registry.contentType);
      return registry.metrics();
    });
  }
}

function register({ name, help, samples }: Gauge, registry: prometheus.Registry): void {
  const labelNames = Object.keys(samples[0]?.labels ?? {});
  const options = { name: `tailrace_${name}`, help, labelNames, registers: [registry] };
  if (name.endsWith('_total')) {
    const counter = new prometheus.Counter(options);
    for (const { labels, value } of samples) counter.inc(labels, value);
  } else if (samples.length > 0) {
    const gauge = new prometheus.Gauge(options);
    for (const { labels, value } of samples) gauge.set(labels, value);
  }
}
