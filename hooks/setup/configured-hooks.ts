// From 2.54, git also runs hooks that its configuration defines, whatever core.hooksPath says, and before the one in
// the hooks folder. From 2.55, `hook.EVENT.enabled` switches a whole event off.
import type { Repository } from '../../lib/change/git/repository.js';

export interface ConfiguredHooks {
  /** The commands that this git runs for an event. */
  commandsFor(event: string): string[];
  /** Whether the configuration switches an event off, and whether this git knows that setting. */
  switchedOff(event: string): 'here' | 'in a newer git' | undefined;
}

export async function readConfiguredHooks(repository: Repository): Promise<ConfiguredHooks> {
  // "hook.NAME.key", a line break and the value, where NAME may hold dots.
  const listing = await repository.query('config', '-z', '--get-regexp', '^hook\\.');
  const entries = (listing?.split('\0') ?? []).flatMap((entry) => {
    const [, name, key, value = 'true'] = /^hook\.(.*)\.(\w+)(?:\n([^]*))?$/.exec(entry) ?? [];
    return name === undefined ? [] : { name, key, value };
  });
  const version = entries.length > 0 ? await repository.query('version') : undefined;
  const [major = 0, minor = 0] = version?.match(/\d+/g)?.map(Number) ?? [];
  const isAtLeast = (wanted: number): boolean => major > 2 || (major === 2 && minor >= wanted);
  const valuesOf = (name: string, key: string): string[] =>
    entries.flatMap((entry) => (entry.name === name && entry.key === key ? entry.value : []));
  const isDisabled = (name: string): boolean =>
    /^(?:false|no|off|0|)$/i.test(valuesOf(name, 'enabled').at(-1) ?? 'true');
  // An empty value clears the events before it.
  const listensTo = (name: string, event: string): boolean =>
    valuesOf(name, 'event').lastIndexOf(event) > valuesOf(name, 'event').lastIndexOf('');

  return {
    commandsFor: (event) =>
      [...new Set(isAtLeast(54) ? entries.map(({ name }) => name) : [])]
        .filter((name) => listensTo(name, event) && !isDisabled(name))
        .flatMap((name) => valuesOf(name, 'command').slice(-1)),
    switchedOff: (event) => (isDisabled(event) ? (isAtLeast(55) ? 'here' : 'in a newer git') : undefined),
  };
}
