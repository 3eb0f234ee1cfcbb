// How our worker and vitest's test process talk. Files work in every pool, and in sandboxes that forbid sockets.
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { hash } from '../../basics/hash.js';
import type { TraceSetup } from '../../testing/selection/record/tracer.js';
import type { Suite, SuiteResult, Trial } from '../../testing/types.js';

const POLL_MS = 3;
// Taken now, because tests may mock the module.
const { existsSync, readFileSync, renameSync, unlinkSync, writeFileSync } = fs;
const pause = setTimeout;

/** A request without a file ends the process. */
export interface TrialRequest {
  file?: string;
  trial: Trial;
}

export interface TrialAnswer extends Omit<SuiteResult, 'durationMs'> {
  /** What the process could run next with nothing of this run to affect it. */
  fitFor: 'nothing' | 'same-file' | 'any-file';
}

export interface TraceChannel {
  setup: TraceSetup;
  channel: string;
  /** Where vitest itself reads and writes. */
  ownDirs: string[];
}

/** `file` is absolute. */
export function keyOf({ file = '', variant }: Suite): string {
  return JSON.stringify([path.resolve(file), variant]);
}

export function traceFile(channel: string, suite: Suite): string {
  return `${channel}.${hash(keyOf(suite))}`;
}

export function send(file: string, message: TrialRequest | Partial<TrialAnswer>): void {
  writeFileSync(`${file}.draft`, JSON.stringify(message));
  renameSync(`${file}.draft`, file);
}

/** Undefined if the other side is gone. */
export async function receive<T>(file: string, isGone: () => boolean = () => false): Promise<T | undefined> {
  while (!existsSync(file)) {
    if (isGone()) return undefined;
    await pause(POLL_MS);
  }
  const message = JSON.parse(readFileSync(file, 'utf8')) as T;
  unlinkSync(file);
  return message;
}
