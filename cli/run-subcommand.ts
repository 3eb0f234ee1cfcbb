import { VerifyError } from '../lib/verify-error.js';
import { didYouMean } from './parse-flags.js';

type Subcommands = Record<string, (args: string[]) => Promise<number>>;

/** Runs the second word of a command such as `task start`. */
export function runSubcommand(command: string, subcommands: Subcommands, [name, ...args]: string[]): Promise<number> {
  const names = Object.keys(subcommands);
  const subcommand = name !== undefined && names.includes(name) ? subcommands[name] : undefined;
  if (subcommand) return subcommand(args);
  const message =
    name === undefined || name.startsWith('-')
      ? `${command} needs a subcommand.`
      : `There is no command named "${command} ${name}".${didYouMean(name, names)}`;
  throw new VerifyError(message, `Run \`npx verify ${command} ${names.join('|')}\`.`);
}
