/** What it takes to run Redis as more than one plain server. */
import { setTimeout as sleep } from 'node:timers/promises';
import { makeCertificate } from './certificate.ts';
import { freePort } from './ports.ts';
import { type RedisServer, startRedis } from './redis.ts';

const SLOTS = 16384;
const POLL_MS = 50;

export interface ClusterNode extends RedisServer {
  id: string;
}

/** The first two nodes have half of the slots each, and any others have none. */
export async function startCluster(size = 2): Promise<ClusterNode[]> {
  const nodes: ClusterNode[] = [];
  for (let n = 0; n < size; n++) {
    const bus = String(await freePort());
    const config = ['cluster-enabled yes', `cluster-port ${bus}`, 'repl-diskless-sync-delay 0'];
    const node = await startRedis({ config });
    const slots = [(n * SLOTS) / 2, ((n + 1) * SLOTS) / 2 - 1].map(String);
    await node.cli('CLUSTER', 'SET-CONFIG-EPOCH', String(n + 1));
    if (n < 2) await node.cli('CLUSTER', 'ADDSLOTSRANGE', ...slots);
    for (const other of nodes) await other.cli('CLUSTER', 'MEET', '127.0.0.1', `${node.port}`, bus);
    nodes.push({ ...node, id: await node.cli('CLUSTER', 'MYID') });
  }
  for (const node of nodes) {
    while (!(await node.cli('CLUSTER', 'INFO')).includes('state:ok')) await sleep(POLL_MS);
  }
  return nodes;
}

/**
 * A second port that speaks TLS and wants a client's certificate. One self-signed certificate, made
 * in `folder`, serves both sides.
 */
export async function tlsPort(
  folder: string,
): Promise<{ port: number; cert: string; key: string; config: string[] }> {
  const { cert, key } = makeCertificate(folder);
  const port = await freePort();
  const files = [`tls-cert-file ${cert}`, `tls-key-file ${key}`, `tls-ca-cert-file ${cert}`];
  return { port, cert, key, config: [`tls-port ${port}`, ...files] };
}
