/**
 * A line of `rejects --export`, which `ingest` reads back. Its `text` is for people to mend, and
 * the rest is what it takes to read that text as it was first meant.
 *
 * The digest shows whether it has been mended. Reading it again would not: half a row, from a file
 * that broke off, may well pass for a whole one.
 */
import { createHash } from 'node:crypto';
import type { RejectedRow } from './rejects.ts';

export interface ExportedReject extends Omit<RejectedRow, 'bytes'> {
  text: string;
  /** The bytes as they were, where `text` is only a rendering of them. */
  base64?: string;
  digest?: string;
}

export function exportedLine({ bytes, ...reject }: RejectedRow, text: string): string {
  const { reason, heading, ...place } = reject;
  const base64 = Buffer.from(text).equals(bytes) ? undefined : bytes.toString('base64');
  // The reason quotes the bad value, so the text comes first, for an editor's search to find.
  const entry: ExportedReject = { text, reason, heading, ...place, base64, digest: digestOf(text) };
  // Readers of text drop a bare byte-order mark.
  return `${JSON.stringify(entry).replaceAll('\uFEFF', String.raw`\ufeff`)}\n`;
}

export function isUnmended({ text, digest }: ExportedReject): boolean {
  return digest === digestOf(text);
}

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}
