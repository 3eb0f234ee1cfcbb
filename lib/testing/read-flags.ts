export interface Flag {
  /** As it is spelt, with its dashes. */
  name: string;
  value: string | undefined;
  /** The arguments that it takes up. */
  words: string[];
}

/** Tells a program's flags from its other arguments. `takesValue` says whether a flag's value may be the next argument. */
export function readFlags(
  args: readonly string[],
  takesValue: (name: string, next: string) => boolean,
): { flags: Flag[]; operands: string[] } {
  const flags: Flag[] = [];
  const operands: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [arg = '', next] = args.slice(at, at + 2);
    const [, name, value] = /^(-[^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    if (name === undefined) operands.push(arg);
    else if (value !== undefined || next === undefined || !takesValue(name, next))
      flags.push({ name, value, words: [arg] });
    else flags.push({ name, value: args[++at], words: [arg, next] });
  }
  return { flags, operands };
}
