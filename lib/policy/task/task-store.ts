import fs from 'node:fs';
import path from 'node:path';
import { refuseNewerVersion } from '../../running/state/format-version.js';
import type { LocalState } from '../../running/state/local-state.js';
import { VerifyError } from '../../verify-error.js';
import type { Task, TaskRecord } from './types.js';

const TASK_FILE = 'task.json';
/** Holds the content of the files that were dirty at the start, by id, where `git gc` cannot remove it. */
const FILES_DIR = 'task-files';

export function readTask(state: LocalState): Task | undefined {
  return readTaskRecord(state)?.task;
}

export function hasTaskFile(state: LocalState): boolean {
  return fs.existsSync(state.find(TASK_FILE));
}

export function readTaskRecord(state: LocalState): TaskRecord | undefined {
  const record = state.readJson<Partial<TaskRecord> | null>(TASK_FILE);
  if (record === undefined) return undefined;
  const file = state.find(TASK_FILE);
  refuseNewerVersion(file, record?.version);
  if (![record?.task?.allow, record?.task?.checks, record?.start?.dirty].every(Array.isArray)) {
    throw new VerifyError(`${file} is damaged.`, 'Ask a person to run `npx verify task drop`, and start it again.');
  }
  return record as TaskRecord;
}

export function writeTaskRecord(state: LocalState, record: TaskRecord): void {
  state.writeJson(TASK_FILE, record);
}

export function keptFile(state: LocalState, id: string): string {
  return path.join(path.dirname(state.find(TASK_FILE)), FILES_DIR, id);
}

export function removeTask(state: LocalState): void {
  const file = state.find(TASK_FILE);
  try {
    fs.rmSync(file, { force: true });
    fs.rmSync(path.join(path.dirname(file), FILES_DIR), { recursive: true, force: true });
  } catch (error) {
    const message = `The task could not be closed: ${(error as Error).message}`;
    throw new VerifyError(message, 'If a sandbox makes .git read-only, ask a person to run this outside it.');
  }
}
