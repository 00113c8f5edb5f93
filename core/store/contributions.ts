/** What a row can put into views. Keys are relative to the processor's keyspace. */
export interface Contributions {
  /** A hash field that this row alone owns. Null gives no field. */
  field(key: string, name: string, value: string | number | null): void;
  fields(key: string, values: Record<string, string | number | null>): void;
  /** An integer, 1 unless given, added to a hash field that many rows share. */
  count(key: string, name: string, amount?: number): void;
  /** A hash field kept at the mean of two counted fields beside it. */
  mean(key: string, name: string, of: Mean): void;
  /** A member of a set. It stays for as long as any row gives it. */
  member(key: string, member: string): void;
  /** A member of a sorted set that this row alone owns. */
  score(key: string, member: string, score: number): void;
  /** An integer, 1 unless given, added to the score of a member that many rows share. */
  tally(key: string, member: string, amount?: number): void;
}

/** A pure function from a row to its contributions. */
export type Rule<Row> = (row: Row, to: Contributions) => void;

/** sum / count / scale, where `sum` and `count` name fields. */
export interface Mean {
  sum: string;
  count: string;
  scale: number;
}
