/**
 * The assignment rule of a group: shares differ by at most one shard, and as few shards move as
 * that allows, since a new owner must load the shard's state.
 */
export interface Claim {
  member: string;
  /** What the member held, and in which generation. The later claim to a shard is the true one. */
  shards: number[];
  generation: number;
}

export function shareShards(count: number, claims: Claim[]): Map<string, number[]> {
  const free = new Set(Array.from({ length: count }, (_, shard) => shard));
  const shares = claims
    .toSorted((a, b) => b.generation - a.generation)
    .map(({ member, shards }) => ({ member, shards: shards.filter((s) => free.delete(s)) }))
    .sort((a, b) => b.shards.length - a.shards.length);

  const quota = (rank: number): number => Math.ceil((count - rank) / shares.length);
  const pool = [...free, ...shares.flatMap(({ shards }, rank) => shards.splice(quota(rank)))];
  return new Map(
    shares.map(({ member, shards }, rank) => {
      const share = [...shards, ...pool.splice(0, quota(rank) - shards.length)];
      return [member, share.sort((a, b) => a - b)];
    }),
  );
}
