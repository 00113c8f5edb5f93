/** A TCP proxy on loopback: a network that can lose a reply, hold requests up, be slow or be down. */
import { EventEmitter, once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Proxy {
  port: number;
  /** How many connections have been made through it. */
  readonly connections: number;
  /**
   * Passes on the next request that contains `text`, and cuts its connection in place of the reply.
   * Resolves then: the server has acted, and the client cannot know it. Where replies to earlier
   * requests may come first, it swallows them all until `acted` resolves.
   */
  loseReplyTo(text: string, acted?: () => Promise<unknown>): Promise<void>;
  /** Resolves when the server next says something that contains `text`. */
  reply(text: string): Promise<void>;
  /**
   * Asks before it passes on each piece of a request. From the first yes, when it resolves, it holds
   * back the requests of every connection until `restore`.
   */
  holdFrom(isMoment: (piece: Buffer) => boolean | Promise<boolean>): Promise<void>;
  /** Makes everything take this much longer, each way, until `restore`. */
  delay(milliseconds: number): void;
  /** Cuts every connection, and each new one until `restore`. What was held back is lost. */
  cut(): void;
  restore(): void;
  stop(): Promise<void>;
}

export interface ProxyOptions {
  /** For a Kafka broker that does not advertise the proxy: its replies are changed to do so. */
  kafka?: boolean;
}

export async function startProxy(targetPort: number, options: ProxyOptions = {}): Promise<Proxy> {
  const sockets = new Set<Socket>();
  const events = new EventEmitter().setMaxListeners(0);
  let trap: { text: string; spring(cut: () => void): Promise<void> } | undefined;
  let gate: ((piece: Buffer) => Promise<void>) | undefined;
  let held: Promise<unknown> | undefined;
  let latency = 0;
  let down = false;
  let connections = 0;

  /** Hands each piece on in order, however long the ones before it take. */
  function relay(from: Socket, pass: (piece: Buffer) => void | Promise<void>): void {
    let last = Promise.resolve();
    from.on('data', (piece: Buffer) => {
      const due = latency > 0 ? sleep(latency) : undefined;
      last = last.then(() => due).then(() => pass(piece));
    });
  }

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
    relay(client, async (piece) => {
      if (!held) await gate?.(piece);
      await held;
      if (upstream.destroyed) return;
      if (trap && piece.includes(trap.text)) [caught, trap] = [trap, undefined];
      upstream.write(piece);
    });
    relay(upstream, async (piece) => {
      events.emit('reply', piece);
      if (options.kafka) readdress(piece, targetPort, port);
      if (!caught) return void client.write(piece);
      await caught.spring(end);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  const cut = (): void => {
    down = true;
    for (const socket of sockets) socket.destroy();
  };
  return {
    port,
    get connections() {
      return connections;
    },
    loseReplyTo: (text, acted = async () => {}) =>
      new Promise((sprung, failed) => {
        trap = { text, spring: (end) => acted().then(end).then(sprung, failed) };
      }),
    reply: (text) =>
      new Promise((heard) =>
        events.on('reply', (piece: Buffer) => piece.includes(text) && heard()),
      ),
    holdFrom: (isMoment) =>
      new Promise((sprung, failed) => {
        gate = async (piece) => {
          if (!(await Promise.resolve(isMoment(piece)).catch(failed)) || !gate) return;
          [gate, held] = [undefined, once(events, 'restore')];
          sprung();
        };
      }),
    delay: (milliseconds) => void (latency = milliseconds),
    cut,
    restore() {
      [down, latency, gate, held] = [false, 0, undefined, undefined];
      events.emit('restore');
    },
    async stop() {
      cut();
      await once(server.close(), 'close');
    },
  };
}

/** Kafka gives a broker's address as its host, and then its port in four bytes. */
function readdress(reply: Buffer, from: number, to: number): void {
  const address = (port: number): Buffer =>
    Buffer.concat([Buffer.from('127.0.0.1'), Buffer.of(0, 0, port >> 8, port & 255)]);
  for (let at = 0; (at = reply.indexOf(address(from), at)) >= 0; at++) address(to).copy(reply, at);
}
