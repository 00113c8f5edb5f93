/** A TCP proxy on loopback that can lose a reply, or stand in for a network that is down. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface Proxy {
  port: number;
  /** How many connections have been made through it. */
  readonly connections: number;
  /**
   * Passes on the next request that contains `text`, and cuts its connection in place of the reply.
   * Resolves then: the server has acted, and the client cannot know it.
   */
  loseReplyTo(text: string): Promise<void>;
  /** Cuts every connection, and each new one until `restore`. */
  cut(): void;
  restore(): void;
  stop(): Promise<void>;
}

export async function startProxy(targetPort: number): Promise<Proxy> {
  const sockets = new Set<Socket>();
  let trap: { text: string; sprung: () => void } | undefined;
  let down = false;
  let connections = 0;

  const server = createServer({ noDelay: true }, (client) => {
    if (down) return void client.destroy();
    connections++;
    const upstream = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    const end = (): void => [client, upstream].forEach((socket) => socket.destroy());
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on('error', end).on('close', () => {
        sockets.delete(socket);
        end();
      });
    }

    let caught: typeof trap;
    client.on('data', (chunk: Buffer) => {
      if (trap && chunk.includes(trap.text)) [caught, trap] = [trap, undefined];
      upstream.write(chunk);
    });
    upstream.on('data', (chunk: Buffer) => {
      if (!caught) return void client.write(chunk);
      end();
      caught.sprung();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const cut = (): void => {
    down = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    port: (server.address() as AddressInfo).port,
    get connections() {
      return connections;
    },
    loseReplyTo: (text) => new Promise((sprung) => (trap = { text, sprung })),
    cut,
    restore: () => void (down = false),
    async stop() {
      cut();
      await once(server.close(), 'close');
    },
  };
}
