/** How items are stored, and how a keyword set leads back to them. */

export interface Item {
  /** Absent while only the item's tags are known, and it is therefore no item yet. */
  name?: string | null;
  /** The name of its keyword set, unless that is empty. */
  set?: string;
  tags?: string[];
  /** The keywords of its own event. Without tags they are its set, and are not stored again. */
  own?: readonly string[];
}

/** The ids of a set's items; or how many, if they have a key of their own. */
export type Holders = string[] | number;
