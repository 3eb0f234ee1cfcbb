// Asks the API of TypeScript 7 for the type errors that its command line withholds after a syntax or option error.
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Complaint } from '../type-checking/run-tool.js';
import type { CompilerAnswer, CompilerRequest } from './protocol.js';

const ERROR = 1;

interface Diagnostic {
  fileName?: string;
  pos: number;
  code: number;
  category: number;
  text: string;
  messageChain?: Diagnostic[];
}

type Open = (options: { openProjects: string[] }) => {
  getProjects(): { program: { getSemanticDiagnostics(): Diagnostic[] } }[];
};

/** Version 7.1 renamed `updateSnapshot`. */
type Api = new (options: { cwd: string }) => { createSnapshot?: Open; updateSnapshot: Open; close(): void };

export async function check({ packageDir, cwd, config }: CompilerRequest): Promise<CompilerAnswer> {
  const { API } = (await import(pathToFileURL(path.join(packageDir, 'dist/api/sync/api.js')).href)) as { API: Api };
  const api = new API({ cwd });
  try {
    const [project] = (api.createSnapshot ?? api.updateSnapshot).call(api, { openProjects: [config] }).getProjects();
    if (!project) throw new Error(`${config} did not load.`);
    const errors = project.program.getSemanticDiagnostics().filter(({ category }) => category === ERROR);
    return { files: [], complaints: errors.map(toComplaint) };
  } finally {
    api.close();
  }
}

function toComplaint(diagnostic: Diagnostic): Complaint {
  const { fileName: file, pos, code } = diagnostic;
  const complaint = { rule: `TS${code}`, message: flatten(diagnostic) };
  if (!file) return complaint;
  const lines = fs
    .readFileSync(file, 'utf8')
    .replace(/^\uFEFF/, '')
    .slice(0, pos)
    .split('\n');
  return { ...complaint, file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function flatten({ text, messageChain = [] }: Diagnostic): string {
  return [text, ...messageChain.map(flatten)].join(' ');
}
