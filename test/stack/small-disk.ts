/**
 * A real file system that can be filled: a tmpfs in a mount namespace of its own, which other
 * processes reach through /proc. It needs no privileges, and vanishes with the process that holds it.
 */
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface SmallDisk {
  folder: string;
  /** Takes up all but this many bytes. */
  fill(leaving?: number): void;
  makeRoom(): void;
  remove(): Promise<void>;
}

const MOUNTED = ['-rm', 'sh', '-c', 'mount -t tmpfs -o size=64m tmpfs /mnt && echo && exec cat'];

export function canMount(): boolean {
  return spawnSync('unshare', MOUNTED).status === 0;
}

export async function mountSmallDisk(): Promise<SmallDisk> {
  const holder = spawn('unshare', MOUNTED);
  await once(holder.stdout, 'data');
  const folder = `/proc/${holder.pid}/root/mnt`;
  const ballast = join(folder, 'ballast');
  const makeRoom = (): void => rmSync(ballast, { force: true });
  return {
    folder,
    fill(leaving = 0) {
      makeRoom();
      const { bavail, bsize } = statfsSync(folder);
      writeFileSync(ballast, Buffer.alloc(bavail * bsize - leaving));
    },
    makeRoom,
    async remove() {
      holder.stdin.end();
      await once(holder, 'close');
    },
  };
}
