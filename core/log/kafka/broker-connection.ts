/**
 * One socket to one broker. It is never reopened: any trouble ends it and fails all that it
 * carries, so a late reply cannot be mistaken for another. kafkajs would wait for a long poll
 * before closing, which is why the socket is ours.
 */
import { connect, isIP, type Socket } from 'node:net';
import { connect as connectTls, TLSSocket } from 'node:tls';
import { Failure, messageOf, Unavailable, UsageError } from '../../errors.ts';
import { type Call, openWire, type Wire } from './kafkajs-internals.ts';
import type { KafkaOptions } from './options.ts';

const CONNECT_TIMEOUT_MS = 5_000;
const REPLY_TIMEOUT_MS = 15_000;

export class BrokerConnection {
  readonly #address: string;
  readonly #socket: Socket;
  readonly #wire: Wire;
  readonly #ready: Promise<void>;
  readonly #waiting = new Set<(failure: Failure) => void>();
  #failure: Failure | undefined;

  constructor(address: string, options: KafkaOptions) {
    this.#address = address;
    this.#socket = openSocket(address, options.tls).setNoDelay().setKeepAlive(true, 60_000);
    this.#socket.on('error', (error) => this.end(this.#explain(error)));
    this.#socket.on('end', () => this.end(this.#hungUp()));
    this.#wire = openWire(this.#socket, options.tls ? 'secureConnect' : 'connect', options.sasl);
    this.#ready = this.#within(CONNECT_TIMEOUT_MS, this.#wire.ready);
  }

  get ended(): boolean {
    return this.#failure !== undefined;
  }

  /** `waitMs` is how long the broker may rightly hold this request. */
  async send<Reply>(call: Call<Reply>, waitMs = 0): Promise<Reply> {
    await this.#ready;
    if (this.#failure) throw this.#failure;
    return this.#within(REPLY_TIMEOUT_MS + waitMs, this.#wire.send(call));
  }

  end(failure: Failure): void {
    if (this.#failure) return;
    this.#failure = failure;
    for (const reject of this.#waiting) reject(failure);
    // kafkajs clears its own timers only when it sees an error.
    this.#socket.destroy(failure);
  }

  #within<T>(ms: number, work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        this.end(new Unavailable(`Kafka at ${this.#address} does not answer; is it running?`));
      }, ms);
      const settle =
        <V>(to: (value: V) => void) =>
        (value: V) => {
          clearTimeout(timer);
          this.#waiting.delete(fail);
          to(value);
        };
      const fail = settle<Failure>(reject);
      this.#waiting.add(fail);
      work.then(settle(resolve), (error: unknown) => this.end(this.#explain(error)));
    });
  }

  #hungUp(): Failure {
    return new Unavailable(
      `Kafka at ${this.#address} closed the connection; ` +
        'is it restarting, or does it need other TLS or SASL settings?',
    );
  }

  #explain(error: unknown): Failure {
    const { name, code, type, reason } = error as Record<string, unknown>;
    const kafka = `Kafka at ${this.#address}`;
    if (name === 'KafkaJSSASLAuthenticationError' || /SASL/.test(String(type))) {
      return new Failure(`${kafka} refused the login; check the mechanism, user and password`);
    }
    const distrusted = this.#socket instanceof TLSSocket && this.#socket.authorizationError;
    if (distrusted || /^ERR_(SSL|TLS)/.test(String(code))) {
      const why = typeof reason === 'string' ? reason : messageOf(error);
      return new Failure(`TLS with ${kafka} failed (${why}); check the port and certificates`);
    }
    if (error instanceof TypeError || error instanceof RangeError) {
      const message = `cannot read the reply from ${this.#address}; is it Kafka 3 or later?`;
      return new Failure(message, { cause: error });
    }
    if (code === 'ECONNRESET' || code === 'EPIPE') return this.#hungUp();
    return new Unavailable(`cannot reach ${kafka}; is it running?`, { cause: error });
  }
}

function openSocket(address: string, tls: KafkaOptions['tls']): Socket {
  const [, host, digits] = /^\[?([\w.:%-]+?)\]?:(\d+)$/.exec(address) ?? [];
  const port = Number(digits);
  if (!host || port < 1 || port > 65_535) {
    // The text is not repeated, since a URL may hold a password.
    throw new UsageError('a Kafka address must be HOST:PORT, such as localhost:9092');
  }
  if (!tls) return connect({ host, port });
  try {
    return connectTls({ host, port, servername: isIP(host) ? undefined : host, ...tls });
  } catch (error) {
    throw new Failure(`Kafka's TLS certificate and key must be matching PEM (${messageOf(error)})`);
  }
}
