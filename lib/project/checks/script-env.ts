import type { Manifest } from '../../source/types.js';

/** What `npm run` tells a script about its package. The variables that hold paths are added when a tool starts. */
export function scriptEnv(manifest: Manifest, script?: string): Record<string, string> {
  const { name, version, config, engines, bin } = manifest;
  const env: Record<string, string> = {};
  const add = (key: string, value: unknown): void => {
    if (typeof value === 'object' && value)
      for (const [inner, each] of Object.entries(value)) add(`${key}_${inner}`, each);
    else if (value !== undefined) env[key] = value === null || value === false ? '' : String(value);
  };
  add('npm_package', { name, version, config, engines, bin });
  if (script !== undefined) add('npm_lifecycle', { event: script, script: manifest.scripts?.[script] });
  return env;
}

export function withoutScriptEnv(env: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !/^npm_(?:package|lifecycle)_/.test(name)));
}

/** The program and arguments that run a script's text. On Windows, npm knows how to hand it to the shell. */
export function inShell(text: string): string[] {
  return process.platform === 'win32'
    ? ['npm', 'exec', '--offline', '--no-update-notifier', '--call', text]
    : ['sh', '-c', text];
}

/** Only the shell of Yarn 2 and later knows `run`. */
export function forAnyShell(script: string, exists: (file: string) => boolean): string {
  const spelt = script.replace(/(^|&& *)run /g, '$1yarn run ');
  return spelt !== script && exists('.yarnrc.yml') ? spelt : script;
}
