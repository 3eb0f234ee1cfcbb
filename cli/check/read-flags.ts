import type { Format } from '../../lib/report/formats.js';
import { COMMANDS, type Command, type RunOptions } from '../../lib/running/types.js';
import { VerifyError } from '../../lib/verify-error.js';
import { chooseFormat } from '../choose-format.js';
import { COMMAND_HELP } from '../help-text.js';
import { didYouMean, parseFlags } from '../parse-flags.js';
import { OUTPUT_FLAGS } from '../print-result.js';

const MODES = COMMANDS.filter((name) => name !== 'verify');
const OTHER_COMMANDS = Object.keys(COMMAND_HELP).filter((name) => !MODES.some((mode) => mode === name));
const FLAGS = {
  staged: { type: 'boolean' },
  hook: { type: 'boolean' },
  since: { type: 'string' },
  only: { type: 'string', multiple: true },
  skip: { type: 'string', multiple: true },
  ...OUTPUT_FLAGS,
  'no-cache': { type: 'boolean' },
  budget: { type: 'string' },
  shard: { type: 'string' },
  html: { type: 'string' },
} as const;

export interface CheckFlags {
  options: RunOptions;
  format: Format;
  outputFile: string | undefined;
  htmlFile: string | undefined;
}

export function readFlags(argv: string[]): CheckFlags {
  const { values, positionals } = parseFlags(argv, FLAGS);
  const format = chooseFormat(values);
  const options: RunOptions = {
    command: modeOf(positionals),
    staged: values.staged,
    hook: values.hook,
    since: values.since,
    only: namesIn(values.only),
    skip: namesIn(values.skip),
    cache: !values['no-cache'],
    budgetSeconds: values.budget === undefined ? undefined : Number(values.budget),
    shard: values.shard === undefined ? undefined : shardOf(values.shard),
  };
  if (values.html !== undefined && options.command === 'loop') {
    throw new VerifyError(
      'loop runs no mutants, so it has no report for --html.',
      'Run `npx verify mutate --html FILE`.',
    );
  }
  return { options, format, outputFile: values.output, htmlFile: values.html };
}

function shardOf(text: string): RunOptions['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  return { index: Number(index), count: Number(count) };
}

function modeOf([name, extra]: readonly string[]): Command {
  const mode = name === undefined ? 'verify' : MODES.find((known) => known === name);
  if (name !== undefined && OTHER_COMMANDS.includes(name)) {
    throw new VerifyError(`The command "${name}" must come before its flags.`, `Run \`npx verify ${name} ...\`.`);
  }
  if (!mode) {
    const likely = /[./\\]/.test(name ?? '') ? '' : didYouMean(name ?? '', [...MODES, ...OTHER_COMMANDS]);
    const message = `There is no command named "${name}".${likely}`;
    throw new VerifyError(message, 'The command comes first, and verify takes no file names: it finds the change.');
  }
  if (extra !== undefined) {
    throw new VerifyError(`Unexpected argument "${extra}".`, 'verify takes no file names: it finds the change.');
  }
  return mode;
}

function namesIn(lists: readonly string[] | undefined): string[] | undefined {
  return lists?.flatMap((list) => list.split(',').map((name) => name.trim())).filter(Boolean);
}
