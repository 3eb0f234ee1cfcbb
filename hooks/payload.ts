import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../lib/basics/decode-text.js';

export type Fields = Record<string, unknown>;

/** What an agent sends to a hook. */
export interface Payload {
  fields: Fields;
  cwd: string;
}

/** Undefined for anything but a JSON object. */
export async function readPayload(): Promise<Payload | undefined> {
  const fields = asFields(decodeText(await readStdin()));
  if (!fields) return undefined;
  const [root] = Array.isArray(fields.workspace_roots) ? (fields.workspace_roots as unknown[]) : [];
  // On Windows, Cursor writes a root as /c:/project.
  const cwd = firstText(fields.cwd, root)?.replace(/^\/(?=\w:)/, '');
  return { fields, cwd: path.resolve(cwd ?? '.') };
}

/** An object, given as one or as JSON text. */
export function asFields(value: unknown): Fields | undefined {
  try {
    const parsed: unknown = typeof value === 'string' ? JSON.parse(value) : value;
    return typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed) ? (parsed as Fields) : undefined;
  } catch {
    return undefined;
  }
}

export function firstText(...values: unknown[]): string | undefined {
  return values.find((value): value is string => typeof value === 'string' && value !== '');
}

/** Reads without a stream, which costs start-up time, unless the pipe is one that does not block. */
async function readStdin(): Promise<Buffer> {
  const chunks: Buffer[] = [];
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(65_536);
      const size = fs.readSync(0, chunk);
      if (size === 0) break;
      chunks.push(chunk.subarray(0, size));
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN')
      for await (const chunk of process.stdin) chunks.push(chunk as Buffer);
  }
  return Buffer.concat(chunks);
}
