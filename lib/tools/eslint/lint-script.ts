import { parseArgs } from 'node:util';
import { callsOf, UNKNOWN, type ScriptCommand } from '../../project/script-commands.js';
import type { Manifest } from '../../source/types.js';

/** How a project calls ESLint. Paths are relative to the folder that it runs in. */
export interface LintCall {
  /** The files, folders and globs that it names; undefined if no script says. */
  targets?: string[];
  extensions?: string[];
  config?: string;
  noConfigLookup?: boolean;
  noIgnore?: boolean;
  noInlineConfig?: boolean;
  ignorePath?: string;
  ignorePatterns?: string[];
  rulePaths?: string[];
  pluginsFrom?: string;
  suppressions?: string;
  flags?: string[];
  env?: Record<string, string>;
}

/** ESLint's options that take a value, which must not be mistaken for a target. */
const VALUED = `config ext ignore-path ignore-pattern rulesdir resolve-plugins-relative-to suppressions-location flag
  format output-file max-warnings cache-location cache-file cache-strategy env global parser parser-options plugin rule
  fix-type concurrency report-unused-disable-directives-severity report-unused-inline-configs suppress-rule`.split(
  /\s+/,
);
const SHORT: Record<string, { short: string }> = {
  config: { short: 'c' },
  format: { short: 'f' },
  'output-file': { short: 'o' },
};
const NOT_LINTING = ['print-config', 'inspect-config', 'init', 'stdin', 'version', 'env-info'];
const FRAMEWORK_LINT = /\b(?:next|ng|nx|expo|vue-cli-service) lint\b/;

/** The calls in a package's lint scripts, those of `lint` itself first and those that fix last. */
export function lintCalls(manifest: Manifest): LintCall[] {
  const scripts = manifest.scripts ?? {};
  const rank = (name: string): number => (name === 'lint' ? 0 : /fix/.test(name) ? 2 : 1);
  const names = Object.keys(scripts).filter((name) => /lint|^(?:check|test|pretest)$/.test(name));
  return names
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((name) =>
      FRAMEWORK_LINT.test(String(scripts[name])) ? [{}] : callsOf('eslint', scripts, name).flatMap(readCall),
    );
}

function readCall({ args, env }: ScriptCommand): LintCall[] {
  const options = Object.fromEntries(
    VALUED.map((name) => [name, { type: 'string', multiple: true, ...SHORT[name] } as const]),
  );
  const { values, positionals } = parseArgs({ args, options, strict: false, allowPositionals: true });
  if (NOT_LINTING.some((name) => name in values)) return [];
  const all = (name: string): string[] | undefined =>
    (values[name] as unknown[] | undefined)?.map(String).filter((value) => !value.includes(UNKNOWN));
  const isReadable = positionals.length > 0 && !positionals.some((target) => target.includes(UNKNOWN));
  const call: LintCall = {
    targets: isReadable ? positionals : undefined,
    extensions: all('ext')?.flatMap((list) => list.split(',').map((ext) => ext.trim().replace(/^\.?/, '.'))),
    config: all('config')?.at(-1),
    noConfigLookup: 'no-eslintrc' in values || 'no-config-lookup' in values,
    noIgnore: 'no-ignore' in values,
    noInlineConfig: 'no-inline-config' in values,
    ignorePath: all('ignore-path')?.at(-1),
    ignorePatterns: all('ignore-pattern'),
    rulePaths: all('rulesdir'),
    pluginsFrom: all('resolve-plugins-relative-to')?.at(-1),
    suppressions: all('suppressions-location')?.at(-1),
    flags: all('flag'),
    env,
  };
  return [call];
}
