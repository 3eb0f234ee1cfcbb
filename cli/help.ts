import { packageVersion } from '../lib/basics/package-version.js';
import { VerifyError } from '../lib/verify-error.js';
import { COMMAND_HELP, OVERVIEW } from './help-text.js';
import { didYouMean } from './parse-flags.js';

/** Answers `--version`, `--help`, `COMMAND --help` and `help COMMAND`. */
export function printHelp([first = '', second]: readonly string[]): number {
  const topic = first === 'help' ? second : first;
  if (first === '--version' || first === '-v') {
    process.stdout.write(`${packageVersion()}\n`);
  } else if (topic === undefined || topic.startsWith('-')) {
    process.stdout.write(OVERVIEW);
  } else if (Object.hasOwn(COMMAND_HELP, topic)) {
    process.stdout.write(`Usage: ${COMMAND_HELP[topic]}\n`);
  } else {
    const message = `There is no command named "${topic}".${didYouMean(topic, Object.keys(COMMAND_HELP))}`;
    throw new VerifyError(message, 'Run `npx verify --help` for the commands.');
  }
  return 0;
}
