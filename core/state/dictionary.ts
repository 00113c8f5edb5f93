import type { Reader, Write } from '../store/store.ts';
import { Pages } from './pages.ts';

const IDS_PER_PAGE = 64;

/** Numbers ids from 0 in the order met, so that hot state can keep them in typed arrays. */
export class Dictionary {
  readonly ids: string[] = [];
  private readonly numbers = new Map<string, number>();

  private constructor(private readonly pages: Pages) {}

  static async load(stored: Reader, key: string): Promise<Dictionary> {
    const dictionary = new Dictionary(new Pages(key, IDS_PER_PAGE));
    for (const page of await dictionary.pages.load(stored)) {
      for (const id of JSON.parse(page.toString()) as string[]) dictionary.add(id);
    }
    return dictionary;
  }

  numberOf(id: string): number {
    const known = this.numbers.get(id);
    if (known !== undefined) return known;
    this.pages.touch(this.ids.length);
    return this.add(id);
  }

  save(): Write[] {
    const { ids } = this;
    return this.pages.save(ids.length, (start, end) => JSON.stringify(ids.slice(start, end)));
  }

  private add(id: string): number {
    this.numbers.set(id, this.ids.length);
    return this.ids.push(id) - 1;
  }
}
