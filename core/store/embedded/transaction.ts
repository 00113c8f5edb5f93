/** The keys that one commit or one snapshot touches, each loaded once and checked for its type. */
import { damaged } from '../damage.ts';
import type { KeyType } from '../store.ts';
import { Collection } from './collection.ts';
import type { Tree } from './table.ts';

export class Transaction {
  readonly #tree: Tree;
  readonly #keyspace: string;
  readonly #loaded = new Map<string, Collection>();

  constructor(tree: Tree, keyspace: string) {
    this.#tree = tree;
    this.#keyspace = keyspace;
  }

  /** Any type will do when none is given. */
  open(key: string, type?: KeyType): Collection {
    const name = key.toWellFormed();
    let collection = this.#loaded.get(name);
    if (!collection) this.#loaded.set(name, (collection = new Collection(this.#tree, name)));
    if (type && type !== collection.type) {
      if (collection.size > 0) throw this.damaged(`${key} is a ${collection.type}, not a ${type}`);
      collection.become(type);
    }
    return collection;
  }

  save(): void {
    for (const collection of this.#loaded.values()) collection.save();
  }

  damaged(what: string): Error {
    return damaged(this.#keyspace, what);
  }
}
