import { joinPath } from '../../basics/repository-paths.js';
import type { Snapshot } from '../../change/types.js';
import type { Check, Command } from '../../project/checks/types.js';
import { parseJsonc } from '../../source/graph/read-layout.js';
import { maxWarningsIn, readFlags, type Flags, type KnownFlags } from '../linting/read-flags.js';
import { outsideObjection } from '../linting/targets.js';
import { isLegacyOnly } from './detect.js';

/** A call of ESLint, or the one that a framework's `lint` command comes to. Paths are relative to its folder. */
export interface EslintCall {
  /** The flags that ESLint itself must read. */
  options: string[];
  targets: string[];
  config?: string;
  /** What a legacy configuration lints in a folder, in place of .js files and those that `overrides` name. */
  extensions?: string[];
  maxWarnings?: number;
  quiet: boolean;
  allowsUnmatched: boolean;
  /** Undefined if the call reads no bulk suppressions. */
  suppressions?: { file?: string; allowsUnused: boolean };
}

/** Not for ESLint: they concern output, speed, or what is decided from its results. */
const SETTLED_HERE =
  `format output-file cache no-cache cache-file cache-location cache-strategy concurrency debug stats color
  no-color exit-on-fatal-error prune-suppressions suppressions-location pass-on-no-patterns dir file no-fix strict`.split(
    /\s+/,
  );
const ESLINT: KnownFlags = {
  switches: `quiet no-eslintrc no-config-lookup no-ignore no-inline-config no-warn-ignored report-unused-disable-directives
    no-error-on-unmatched-pattern pass-on-no-patterns exit-on-fatal-error prune-suppressions
    pass-on-unpruned-suppressions cache no-cache color no-color debug stats`,
  valued: `config env ext global parser parser-options plugin rule rulesdir resolve-plugins-relative-to ignore-path
    ignore-pattern max-warnings report-unused-disable-directives-severity report-unused-inline-configs flag
    suppressions-location format output-file cache-file cache-location cache-strategy concurrency`,
  short: { c: 'config', f: 'format', o: 'output-file' },
};
const NEXT: KnownFlags = {
  switches: 'quiet no-ignore no-inline-config no-cache strict',
  valued: `dir file config ext rulesdir resolve-plugins-relative-to ignore-path max-warnings format output-file
    cache-location cache-strategy`,
  short: { ...ESLINT.short, d: 'dir' },
};
const VUE_CLI: KnownFlags = { switches: 'no-fix', valued: 'ext ignore-path ignore-pattern max-warnings format' };
const ANGULAR: KnownFlags = { switches: 'quiet cache', valued: 'max-warnings format' };

type Reader = (check: Check, snapshot: Snapshot) => Promise<EslintCall | string>;

const FRAMEWORKS: Record<string, Reader | undefined> = {
  next: readNext,
  ng: readAngular,
  'vue-cli-service': readVueCli,
  expo: async () => 'Expo chooses what ESLint reads',
};

export function startsEslint({ program, args }: Command): boolean {
  return program === 'eslint' || (Object.hasOwn(FRAMEWORKS, program) && args[0] === 'lint');
}

/** The call, or why it cannot be followed. */
export async function readCall(check: Check, snapshot: Snapshot): Promise<EslintCall | string> {
  const call = await (FRAMEWORKS[check.program] ?? readEslint)(check, snapshot);
  if (typeof call === 'string') return call;
  const negated = call.targets.find((target) => target.startsWith('!'));
  const files = await snapshot.files();
  const hidden = call.targets.find(
    (target) => /(?:^|\/)\.[^/.]/.test(target) && !files.has(joinPath(check.dir, target)),
  );
  // Such a search lifts the ban on dot files, which holds again for any file that is handed over by name.
  if (hidden && (await isLegacyOnly(snapshot, check.dir))) return `${hidden} is hidden from a legacy configuration`;
  return negated ? `its adapter does not know ${negated}` : (outsideObjection(check.dir, call.targets) ?? call);
}

async function readEslint({ args }: Check): Promise<EslintCall | string> {
  const flags = readFlags(args, ESLINT);
  const { objection, operands, has, all } = flags;
  const allowsUnused = has('pass-on-unpruned-suppressions') || has('prune-suppressions');
  return (
    objection ?? {
      ...callOf(flags, operands.length > 0 || has('pass-on-no-patterns') ? operands : ['.']),
      allowsUnmatched: has('no-error-on-unmatched-pattern'),
      suppressions: { file: all('suppressions-location').at(-1), allowsUnused },
    }
  );
}

async function readNext({ dir, args }: Check, snapshot: Snapshot): Promise<EslintCall | string> {
  const flags = readFlags(args.slice(1), NEXT);
  if (flags.objection) return flags.objection;
  if (flags.operands.some((folder) => joinPath(folder) !== '')) return 'it lints another application';
  const configs = ['js', 'mjs', 'ts', 'mts'].map((ending) => snapshot.read(joinPath(dir, `next.config.${ending}`)));
  if (!flags.has('dir') && /\bdirs\b/.test((await Promise.all(configs)).join())) return 'next.config names the folders';
  const named = [...flags.all('dir'), ...flags.all('file')];
  const targets = named.length > 0 ? named : ['app', 'pages', 'components', 'lib', 'src'];
  const call = callOf(flags, targets, '.js,.mjs,.cjs,.jsx,.ts,.mts,.cts,.tsx');
  // Unlike ESLint, it drops the warnings before it counts them.
  return call.quiet ? { ...call, maxWarnings: undefined } : call;
}

async function readVueCli({ dir, args }: Check, snapshot: Snapshot): Promise<EslintCall | string> {
  const flags = readFlags(args.slice(1), VUE_CLI);
  const isTyped = (await snapshot.read(joinPath(dir, 'package.json')))?.includes('@vue/cli-plugin-typescript');
  const targets = flags.operands.length > 0 ? flags.operands : ['src', 'tests', '*.js'];
  return flags.objection ?? callOf(flags, targets, `.js,.jsx,.vue${isTyped ? ',.ts,.tsx' : ''}`);
}

interface AngularTarget {
  builder?: string;
  options?: { lintFilePatterns?: string[]; eslintConfig?: string; maxWarnings?: number };
}

/** Projects that differ in more than their patterns would be several calls. */
async function readAngular({ dir, args }: Check, snapshot: Snapshot): Promise<EslintCall | string> {
  const { projects = {} } = parseJsonc(await snapshot.read(joinPath(dir, 'angular.json'))) as {
    projects?: Record<string, Partial<Record<'architect' | 'targets', { lint?: AngularTarget }>> | null>;
  };
  const targets = Object.values(projects).flatMap((project) => (project?.architect ?? project?.targets)?.lint ?? []);
  const settings = targets.map(({ builder, options }) =>
    JSON.stringify([builder, { ...options, lintFilePatterns: undefined }]),
  );
  const { builder, options = {} } = targets[0] ?? {};
  const isPlain = Object.keys(options).every(
    (key) =>
      /^(?:lintFilePatterns|eslintConfig|cache.*|format)$/.test(key) || (key === 'maxWarnings' && targets.length === 1),
  );
  if (builder !== '@angular-eslint/builder:lint' || new Set(settings).size > 1 || !isPlain) {
    return 'angular.json sets it up in a way that its adapter does not know';
  }
  const flags = readFlags([`--max-warnings=${options.maxWarnings ?? -1}`, ...args.slice(1)], ANGULAR);
  if (flags.objection ?? flags.operands[0]) return flags.objection ?? 'it lints one project only';
  const call = callOf(
    flags,
    targets.flatMap((target) => target.options?.lintFilePatterns ?? []),
  );
  const config = options.eslintConfig;
  return config ? { ...call, config, options: [...call.options, '--config', config] } : call;
}

function callOf(flags: Flags, targets: string[], defaultExtensions?: string): EslintCall {
  const lists = flags.has('ext') ? flags.all('ext').join() : defaultExtensions;
  return {
    options: flags.without(...SETTLED_HERE, ...(defaultExtensions ? ['ext'] : [])),
    targets,
    config: flags.all('config').at(-1),
    extensions: lists?.split(',').map((extension) => extension.trim().replace(/^\.?/, '.')),
    maxWarnings: maxWarningsIn(flags),
    quiet: flags.has('quiet'),
    allowsUnmatched: true,
  };
}
