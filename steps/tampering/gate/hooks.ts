import { posix } from 'node:path';
import { ifWithinLimits } from '../../../lib/internal.js';
import type { ChangedFile, Snapshot } from '../../../lib/step-api.js';
import { invocationsIn, type Invocation, type Scripts } from './commands.js';
import { compareWithBest } from './compare-invocations.js';
import { dataAt, isData, missingFrom, shown, type Data } from './data.js';
import { loosens, loosensIf, type Edit, type Loosening, type Sides } from './loosening.js';
import { readSettings } from './read-settings.js';

interface HookRun extends Invocation {
  /** The git hook, or the agent's file and event. */
  readonly event: string;
}

const GIT_EVENT = /^(?:pre-(?:merge-)?commit|pre-push)$/;
const SCRIPT = /(?:^|\/)(?:\.husky|\.?git-?hooks|\.?hooks)\/pre-(?:merge-commit|commit|push)$/;
const MANAGER =
  /(?:^|\/)(?:\.?lefthook(?:-local)?\.\w+|\.pre-commit-config\.ya?ml|\.?simple-git-hooks\.\w+|\.huskyrc(?:\.\w+)?|\.lintstagedrc(?:\.\w+)?|lint-staged\.config\.\w+)$/;
const AGENT =
  /(?:^|\/)\.(?:claude\/settings(?:\.local)?\.json|(?:codex|cursor)\/hooks\.json|codex\/config\.toml|gemini\/settings\.json|github\/(?:hooks\/[^/]+|copilot\/settings(?:\.local)?)\.json)$/;
const CI = /^\.github\/workflows\/[^/]+\.ya?ml$|^\.gitlab-ci\.yml$/;
const COMMAND_KEY = /^(?:run|command|bash|entry|script|pre-(?:merge-)?commit|pre-push)$/;
const SWITCH =
  /^(?:skip|only|exclude|exclude_tags|glob|continue-on-error|allow_failure|disableAllHooks|disabled|async|stages)$/;

export function isHookFile(path: string): boolean {
  return [SCRIPT, MANAGER, AGENT, CI].some((pattern) => pattern.test(path));
}

/** What a file ran at commit time, in an agent or in CI must still run: from there, or from another changed file. */
export async function compareHooks(edit: Edit, related: readonly string[]): Promise<Loosening[]> {
  const { base, tree, path, basePath } = edit;
  const before = await runsIn(base, basePath);
  const after = (await Promise.all((before.length > 0 ? related : []).map((file) => runsIn(tree, file)))).flat();
  const found = before.flatMap((run): Loosening[] => {
    const isOurs = run.tool.startsWith('verify');
    if (!isOurs && (CI.test(basePath) || AGENT.test(basePath))) return [];
    const where = `The ${run.event} ${CI.test(basePath) ? 'workflow' : 'hook'}`;
    const peers = after.filter(({ event }) => event === run.event);
    const same = peers.filter(({ tool }) => tool === run.tool);
    if (same.length > 0) return compareWithBest(run, same, where);
    // We run the linter, the compiler and the tests ourselves.
    if (peers.some(({ tool }) => tool === 'verify gate' || (!isOurs && tool === 'verify'))) return [];
    const isReplaced = peers.some(({ tool }) => !before.some((other) => other.tool === tool));
    return [loosensIf(isOurs || !isReplaced, `${where} no longer runs ${run.tool}`)];
  });
  // These override settings that are kept in another file.
  const isLocal = /lefthook-local\.|settings\.local\.json$/.test(path);
  if (isLocal || (AGENT.test(path) && found.length === 0)) {
    const switches = async (snapshot: Snapshot): Promise<string[]> => {
      const settings = await readSettings(snapshot, path);
      return switchesIn(isLocal ? settings : { disableAllHooks: dataAt(settings).disableAllHooks });
    };
    const old = await switches(base);
    for (const name of missingFrom(old, await switches(tree))) found.push(loosens(`Hooks are switched off by ${name}`));
  }
  return found;
}

/** Git passes over a hook that is not executable. Husky runs its hooks through `sh` since version 9. */
export async function compareHookMode(
  { path, status, executable }: ChangedFile,
  { base, tree }: Sides,
): Promise<Loosening[]> {
  if (executable || status !== 'modified' || !SCRIPT.test(path) || (await runsIn(base, path)).length === 0) return [];
  const [before, after] = await Promise.all([base.read(path), tree.read(path)]);
  if (path.includes('.husky/') && !after?.includes('husky.sh')) return [];
  // If its text changed too, it may never have had the bit.
  return [loosensIf(before === after, 'The hook is not executable, so git does not run it')];
}

async function runsIn(snapshot: Snapshot, path: string): Promise<HookRun[]> {
  const isManifest = posix.basename(path) === 'package.json';
  const text = isManifest || isHookFile(path) ? await ifWithinLimits(snapshot.read(path)) : undefined;
  if (text === undefined) return [];
  const scripts: Scripts = dataAt(await readSettings(snapshot, isManifest ? path : 'package.json'), 'scripts');
  const shell = { stopsOnError: CI.test(path) || path.includes('.husky/') };
  if (SCRIPT.test(path))
    return invocationsIn(text, scripts, shell).map((run) => ({ ...run, event: posix.basename(path) }));
  const whole = path.endsWith('.toml') ? fromToml(text) : await readSettings(snapshot, path);
  const data = isManifest
    ? Object.fromEntries(['husky', 'simple-git-hooks', 'lint-staged'].map((key) => [key, dataAt(whole, key)]))
    : whole;

  const runs: HookRun[] = [];
  const visit = (value: unknown, keys: readonly string[], guards: readonly string[]): void => {
    if (Array.isArray(value)) for (const item of value) visit(item, keys, guards);
    else if (isData(value))
      for (const [key, item] of Object.entries(value)) visit(item, [...keys, key], [...guards, ...guardsOf(value)]);
    else if (
      typeof value === 'string' &&
      (COMMAND_KEY.test(keys.at(-1) ?? '') || /lint-?staged/.test(path + keys[0]))
    ) {
      const event = CI.test(path)
        ? 'CI'
        : AGENT.test(path)
          ? `${posix.dirname(path)} ${keys[1]}`
          : (keys.find((key) => GIT_EVENT.test(key)) ?? 'pre-commit');
      const isOtherHook = /^(?:post-|commit-msg|prepare-commit)/.test(keys[0] ?? '');
      for (const run of isOtherHook ? [] : invocationsIn(value, scripts, shell))
        runs.push({ ...run, event, guards: [...run.guards, ...guards] });
    }
  };
  visit(data, [], []);
  return runs;
}

function guardsOf(entry: Data): string[] {
  return Object.entries(entry).flatMap(([key, value]) => {
    if (key === 'if') return /^(?:\$\{\{\s*)?false\b/.test(String(value)) ? ['"if": false'] : ['a condition'];
    if (key === 'matcher') return /^$|\*$|bash|shell|write/i.test(String(value)) ? [] : [`"matcher": ${shown(value)}`];
    if (key === 'enabled') return value === false ? ['"enabled": false'] : [];
    return SWITCH.test(key) && value ? [`"${key}": ${shown(value)}`] : [];
  });
}

function switchesIn(value: unknown): string[] {
  const own = isData(value) ? guardsOf(value) : [];
  return typeof value === 'object' && value !== null ? [...own, ...Object.values(value).flatMap(switchesIn)] : [];
}

/** Enough of TOML for hooks: tables of one-line values. */
function fromToml(text: string): unknown[] {
  return text
    .split(/^\s*\[+/m)
    .slice(1)
    .map((table) => {
      const pairs = [...table.matchAll(/^\s*([\w-]+)\s*=\s*(["']?)(.*?)\2\s*$/gm)].map(([, key, , value]) => [
        key,
        value === 'false' ? false : value?.replaceAll('\\"', '"'),
      ]);
      return table
        .slice(0, table.indexOf(']'))
        .split('.')
        .reduceRight<unknown>((inner, key) => ({ [key]: inner }), Object.fromEntries(pairs));
    });
}
