/** The flags that an adapter understands, without dashes and separated by spaces. `*` stands for any text. */
export interface KnownFlags {
  switches: string;
  valued: string;
  /** The long name of each one-letter flag. */
  short?: Readonly<Record<string, string>>;
}

export interface Flags {
  operands: string[];
  /** Set if a flag is not on the list. The rest is then unreliable, since that flag may take a value. */
  objection?: string;
  has(name: string): boolean;
  /** The values of a flag, in order. */
  all(name: string): string[];
  /** The flags as they were written, less the named ones. */
  without(...names: string[]): string[];
}

export function readFlags(args: readonly string[], { switches, valued, short = {} }: KnownFlags): Flags {
  const [isSwitch, takesValue] = [anyOf(switches), anyOf(valued)];
  const found: { name: string; value?: string; words: string[] }[] = [];
  const flags: Flags = {
    operands: [],
    has: (name) => found.some((flag) => flag.name === name),
    all: (name) => found.flatMap((flag) => (flag.name === name ? (flag.value ?? []) : [])),
    without: (...names) => found.flatMap(({ name, words }) => (names.includes(name) ? [] : words)),
  };
  const rest = [...args];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const [, dashes, written = '', attached] = /^(--?)([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const name = dashes === '-' ? (short[written] ?? '-') : written;
    if (word === '--') flags.operands.push(...rest.splice(0));
    else if (dashes === undefined) flags.operands.push(word);
    else if (attached === undefined && isSwitch.test(name)) found.push({ name, words: [word] });
    else if (takesValue.test(name) && (attached ?? rest[0]) !== undefined) {
      const words = attached === undefined ? [word, rest.shift() as string] : [word];
      found.push({ name, value: attached ?? words[1], words });
    } else flags.objection ??= `its adapter does not know ${word}`;
  }
  return flags;
}

/** The number that `--max-warnings` gives; undefined for no limit. */
export function maxWarningsIn(flags: Flags): number | undefined {
  const limit = Number(flags.all('max-warnings').at(-1));
  return limit >= 0 ? limit : undefined;
}

function anyOf(names: string): RegExp {
  return new RegExp(`^(?:${names.trim().replace(/\s+/g, '|').replaceAll('*', '.*')})$`);
}
