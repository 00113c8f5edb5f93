/**
 * The way to Redis. A request that finds no connection makes one, so during an outage each fails at
 * once with the true reason, and the first one after it succeeds. Nothing retries in the background.
 */
import { Cluster, type Redis } from 'ioredis';
import { Failure, Unavailable } from '../../errors.ts';
import { type Address, placeOf } from './address.ts';
import { checkServer, type Client, connect, createClient, type Tls } from './dial.ts';
import { explain } from './failures.ts';

/** Names are in capitals, for which the driver hands replies over as they came. */
export type Command = [name: string, args: (string | Buffer)[]];

export class RedisConnection {
  readonly place: string;
  readonly #address: Address;
  readonly #tls?: Tls;
  #current?: Promise<Client>;
  #closed = false;

  constructor(address: Address, tls?: Tls) {
    this.place = placeOf(address);
    this.#address = address;
    this.#tls = tls;
  }

  get closed(): boolean {
    return this.#closed;
  }

  /** The reply, with its strings as Buffers. */
  send([name, args]: Command): Promise<unknown> {
    return this.use((client) => {
      if (!(client instanceof Cluster)) holdUntilNextTick(client);
      return client.callBuffer(name, args);
    });
  }

  /** The servers that hold keys. */
  primaries(): Promise<Redis[]> {
    return this.use(async (client) =>
      client instanceof Cluster ? client.nodes('master') : [client],
    );
  }

  /** Whatever `work` throws becomes a `Failure`. */
  async use<T>(work: (client: Client) => Promise<T>): Promise<T> {
    if (this.#closed) throw new Failure('the store is closed');
    const current = (this.#current ??= this.#dial());
    try {
      return await work(await current);
    } catch (error) {
      const failure = explain(error, this.#address);
      // After a failover the same address may lead to another server.
      if (failure instanceof Unavailable && !/^(OOM|LOADING|BUSY)/.test((error as Error).message)) {
        await this.#drop(current);
      }
      throw failure;
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (this.#current) await this.#drop(this.#current);
  }

  #dial(): Promise<Client> {
    const client = createClient(this.#address, this.#tls);
    const dialling = connect(client)
      .then(() => checkServer(client, this.#address))
      .then(() => client);
    const forget = (): void => {
      if (this.#current === dialling) this.#current = undefined;
      // The connections to sentinels outlive the one to the primary.
      client.disconnect();
    };
    client.once('end', forget);
    dialling.catch(forget);
    return dialling;
  }

  async #drop(dialling: Promise<Client>): Promise<void> {
    if (this.#current === dialling) this.#current = undefined;
    await dialling.then(
      (client) => client.disconnect(),
      () => {},
    );
  }
}

/** Commands sent in one tick then leave in one write. */
function holdUntilNextTick({ stream }: Redis): void {
  if (stream.writableCorked) return;
  stream.cork();
  process.nextTick(() => stream.uncork());
}
