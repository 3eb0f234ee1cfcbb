// Runs the project's ESLint in the folder that the process was started in. The daemon may keep it for later runs.
import fs from 'node:fs';
import path from 'node:path';
import type { ESLint, Linter } from 'eslint';
import { relativeTo } from '../../basics/repository-paths.js';
import { PARSE_ERROR, type LintProblem, type LintRun } from '../linting/types.js';
import { coversFile, readsTypes, usesRule, type FileConfig } from './covers-file.js';
import { HeldFiles, type StaleFile } from './held-files.js';
import { loadEngine, type Engine } from './load-engine.js';
import type { EslintSetup, Reached } from './protocol.js';
import { TypedPrograms } from './typed-programs.js';

const MAX_FILE_MIB = 5;
const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/;
/** It keeps the import graph, and notices only that a module's exports have changed. */
const KEEPS_GRAPH =
  /\/no-cycle$|^(?:import|import-x|i)\/(?:named|default|namespace|export|no-deprecated|no-named-as-default.*)$/;
const KEEPS_EVERYTHING = /\/no-unused-modules$/;

let session: { setup: EslintSetup; eslint: Engine; held: HeldFiles };
/** What the rules that have run so far remember of other files. */
const remembered = { types: false, graph: false, everything: false };
/** Files that ESLint read only to lint them. */
const ownReads = new Set<string>();

/** Gets ready for the files as they are now. False if only a new process can. */
export async function prepare(setup: EslintSetup): Promise<boolean> {
  if (session) return JSON.stringify(setup) === JSON.stringify(session.setup) && refresh(session.held.takeStale());
  session = { setup, held: new HeldFiles(setup.copy), eslint: await loadEngine(setup) };
  // A configuration that does not load must show even if no file is left to lint. Only a folder below may have one.
  await session.eslint.calculateConfigForFile(path.resolve('index.js')).catch((error: { messageTemplate?: string }) => {
    if (!/config-file-missing|no-config-found/.test(error.messageTemplate ?? '')) throw error;
  });
  return true;
}

export async function covered(candidates: readonly Reached[]): Promise<string[]> {
  const files = new Set<string>();
  for (const candidate of candidates) {
    if (await coversFile(session.eslint, session.setup, candidate)) files.add(candidate.file);
  }
  return [...files];
}

export async function coversAny(candidates: readonly Reached[]): Promise<boolean> {
  for (const candidate of candidates) if (await coversFile(session.eslint, session.setup, candidate)) return true;
  return false;
}

export async function lint(files: readonly string[], onlyScripts: boolean): Promise<LintRun> {
  const { eslint, setup } = session;
  // Spares typescript-eslint its watch mode, as ESLint's own command line does. Other languages need that mode.
  if (process.env.TSESTREE_SINGLE_RUN !== 'false') process.env.TSESTREE_SINGLE_RUN = String(onlyScripts);
  const paths = files.map((file) => requireReadable(path.join(setup.copy, file)));
  for (const file of paths) {
    const config = ((await eslint.calculateConfigForFile(file)) ?? {}) as FileConfig;
    remembered.types ||= readsTypes(config);
    remembered.graph ||= usesRule(config, KEEPS_GRAPH);
    remembered.everything ||= usesRule(config, KEEPS_EVERYTHING);
    if (!eslint.isFlat) ownReads.add(file);
  }
  TypedPrograms.follow();
  const results = await eslint.lintFiles(paths);
  const isIgnored = ({ messages: [first] }: ESLint.LintResult): boolean =>
    first !== undefined && ruleOf(first) === 'ignored-file';
  return {
    linted: results.filter((result) => !isIgnored(result)).map(({ filePath }) => relativeTo(setup.copy, filePath)),
    problems: results.flatMap(({ filePath, messages }) =>
      messages.map((message) => toProblem(relativeTo(setup.copy, filePath), message)),
    ),
  };
}

export function declaringTheSame(before: readonly [file: string, text: string][], baseId: string): string[] {
  const { copy } = session.setup;
  const texts = new Map(before.map(([file, text]) => [path.join(copy, file), text]));
  return TypedPrograms.follow()
    .flatMap((programs) => programs.declaringTheSame(texts, baseId))
    .map((file) => relativeTo(copy, file));
}

function refresh(stale: readonly StaleFile[]): boolean {
  const programs = TypedPrograms.follow();
  const isLasting = ({ path: file, isRewired }: StaleFile): boolean =>
    (isRewired && (remembered.graph || !fs.existsSync(file))) || (!CODE.test(file) && !ownReads.has(file));
  if (remembered.everything || stale.some(isLasting)) return false;
  if (remembered.types && !programs.some(({ canRefresh }) => canRefresh)) return false;
  for (const each of programs) each.refresh(stale.map((file) => file.path));
  return true;
}

function requireReadable(file: string): string {
  const hint = 'Have ESLint ignore it, or list it under "ignore" in verify.config.json.';
  const refuse = (why: string): Error => Object.assign(new Error(`${file} ${why}.`), { hint });
  if (file.includes('\uFFFD') && !fs.existsSync(file)) throw refuse('cannot be opened, as its name is not UTF-8');
  if (fs.statSync(file).size <= MAX_FILE_MIB * 2 ** 20) return file;
  throw refuse(`is too large to lint; the limit is ${MAX_FILE_MIB} MiB`);
}

function toProblem(file: string, message: Linter.LintMessage): LintProblem {
  const rule = ruleOf(message);
  return {
    rule,
    message: message.message,
    file,
    line: message.line || undefined,
    column: message.column,
    severity: message.severity === 2 ? 'error' : 'warning',
    hint: message.fix && '`npx eslint --fix` on this file corrects it.',
    wholeFile: rule === 'max-lines',
  };
}

function ruleOf({ ruleId, fatal, line }: Linter.LintMessage): string {
  return ruleId ?? (fatal ? PARSE_ERROR : line ? 'eslint-directive' : 'ignored-file');
}
