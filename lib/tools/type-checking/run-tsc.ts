// Drives the compilers that have only the command line of tsc: TypeScript 7, tsgo and vue-tsc.
import fs from 'node:fs';
import path from 'node:path';
import type { Problem } from '../../change/new-problems.js';
import { readTsconfig } from './read-tsconfig.js';
import { buildInfoFile, ownFiles, runTool, type Complaint, type Tool } from './run-tool.js';
import type { Checked, TypeRun } from './types.js';

/** "src/a.ts(3,7): error TS2322: Type ...", where the place is optional and indented lines continue the message. */
const DIAGNOSTIC = /^(?:(.+?)\((\d+),(\d+)\): )?error (TS\d+): (.*(?:\r?\n {2}.*)*)/gm;
/** Only a check of types finds these, so the compiler has not stopped before it. */
const ABOUT_TYPES = /^TS(?:2[345]\d\d|70\d\d|613\d)$/;
/** The compiler goes on after a setting that it cannot read. */
const NEVER_STOPS = /^TS(?:502[345]|6046|1800[23])$/;
const OUTSIDE_ROOT_DIR = 'TS6059';

export async function runTsc(shared: TypeRun, compiler: Omit<Tool, 'parse'>): Promise<Checked> {
  const tool = { ...compiler, parse };
  const run = await withReferencesBuilt(shared, tool);
  const buildInfo = await buildInfoFile(run, tool.program);
  if (run.context.wholeProject) fs.rmSync(buildInfo, { force: true });
  const asWritten = ['-p', path.join(run.copy, run.config), ...run.flags, '--pretty', 'false'];
  // The project's own place for build info is often in node_modules.
  const args = [
    ...asWritten,
    ...['--noEmit', '--emitDeclarationOnly', 'false', '--incremental', '--tsBuildInfoFile', buildInfo],
  ];
  const first = await runTool(run, tool, [...args, '--listFiles']);
  const misplaced = first.problems.filter(({ rule }) => rule === OUTSIDE_ROOT_DIR);
  // A tsconfig for tests often inherits a rootDir that leaves them out, which would stop the check.
  if (misplaced.length > 0) args.push('--rootDir', run.copy);
  const { problems } = misplaced.length > 0 ? await runTool(run, tool, args) : first;
  const listed = first.output.split(/\r?\n/).filter((line) => path.isAbsolute(line));
  const stoppedAt = await whereItStopped(run, tool, args, problems);
  const found = [...misplaced, ...problems];
  const hidden = (await emitProblems(run, tool, asWritten)).filter(
    (each) => !found.some(({ rule }) => rule === each.rule),
  );
  return { files: ownFiles(run, listed), problems: [...found, ...hidden], stoppedAt };
}

/** Our `--noEmit` hides settings that are wrong only for writing. Asked to list its files, tsc judges them and writes nothing. */
async function emitProblems(run: TypeRun, tool: Tool, asWritten: readonly string[]): Promise<Problem[]> {
  if (run.flags.includes('--noEmit') || readTsconfig(run.copy, run.config).options.noEmit === true) return [];
  const { problems } = await runTool(run, tool, [...asWritten, '--listFilesOnly']);
  return problems.filter(({ rule }) => rule.startsWith('TS5'));
}

function parse(output: string): Complaint[] {
  return Array.from(output.matchAll(DIAGNOSTIC), ([, file, line, column, rule = '', message = '']) =>
    file === undefined ? { rule, message } : { rule, message, file, line: Number(line), column: Number(column) },
  );
}

/** Referenced projects have to be emitted, which the copy that other steps share must not see. */
async function withReferencesBuilt(shared: TypeRun, tool: Tool): Promise<TypeRun> {
  const { references } = readTsconfig(shared.copy, shared.config);
  if (references.length === 0) return shared;
  const run = { ...shared, copy: await shared.ownCopy() };
  const built = run.context.shared(`references built in ${run.copy}`, () => new Set<string>());
  const isDue = (config: string): boolean => !built.has(config) && fs.existsSync(path.join(run.copy, config));
  const due = new Set(references.filter(isDue));
  for (const config of due) {
    built.add(config);
    // `-b` trusts dates, and carried build info may look newer than the sources. This makes it compare their text.
    fs.utimesSync(path.join(run.copy, config), new Date(), new Date());
    for (const reference of readTsconfig(run.copy, config).references.filter(isDue)) due.add(reference);
  }
  const targets = [...due].map((config) => path.join(run.copy, config));
  if (targets.length > 0) await runTool(run, tool, ['-b', ...targets, '--pretty', 'false']);
  return run;
}

/** tsc checks no types after a syntax or option error. Asked only to list its files, it reports just those. */
async function whereItStopped(
  run: TypeRun,
  tool: Tool,
  args: readonly string[],
  problems: readonly Problem[],
): Promise<Problem | undefined> {
  const suspects = problems.filter(({ rule }) => !NEVER_STOPS.test(rule));
  const global = suspects.find(({ line }) => line === undefined);
  if (global || suspects.length === 0 || suspects.some(({ rule }) => ABOUT_TYPES.test(rule))) return global;
  const early = await runTool(run, tool, [...args, '--listFilesOnly']);
  return early.problems.find(({ rule }) => !NEVER_STOPS.test(rule));
}
