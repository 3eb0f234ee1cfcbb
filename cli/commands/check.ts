import { judge } from '../../lib/judge.js';
import { errorReport } from '../../lib/report/build-report.js';
import { gatherDetails, type Details, type Format } from '../../lib/report/formats.js';
import { VerifyResult } from '../../lib/report/verify-result.js';
import { killDescendants } from '../../lib/running/processes/kill-tree.js';
import { COMMANDS, type Command, type RunOptions } from '../../lib/running/types.js';
import { VerifyError } from '../../lib/verify-error.js';
import { builtInSteps } from '../../steps/index.js';
import { chooseFormat, guessFormat } from '../choose-format.js';
import { containSteps } from '../contain-steps.js';
import { didYouMean, parseFlags } from '../parse-flags.js';
import { OUTPUT_FLAGS, printResult } from '../print-result.js';
import { startProgress } from '../progress/index.js';

const MODES = COMMANDS.filter((name) => name !== 'verify');
const FLAGS = {
  staged: { type: 'boolean' },
  since: { type: 'string' },
  only: { type: 'string', multiple: true },
  skip: { type: 'string', multiple: true },
  ...OUTPUT_FLAGS,
  'no-cache': { type: 'boolean' },
  budget: { type: 'string' },
  shard: { type: 'string' },
  html: { type: 'string' },
} as const;

/** `verify`, `verify loop`, `verify mutate` and `verify gate`. */
export async function run(argv: string[], otherCommands: readonly string[]): Promise<number> {
  try {
    const { values, positionals } = parseFlags(argv, FLAGS);
    const format = chooseFormat(values);
    const options: RunOptions = {
      command: modeOf(positionals, otherCommands),
      staged: values.staged,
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
    const { result, details } = await runWatched(
      options,
      values.html,
      values.output === undefined ? [format] : [format, 'markdown'],
    );
    return await printResult(result, format, details, values.output);
  } catch (error) {
    if (!(error instanceof VerifyError)) throw error;
    const report = errorReport({}, { message: error.message, hint: error.hint });
    const nextActions = [{ command: 'npx verify --help', description: 'See the commands and their flags.' }];
    return printResult(new VerifyResult({ ...report, nextActions }), guessFormat(argv));
  }
}

/** Runs with progress on stderr, and gathers what the formats will need. */
async function runWatched(
  options: RunOptions,
  htmlFile: string | undefined,
  formats: readonly Format[],
): Promise<{ result: VerifyResult; details: Details }> {
  const details: Details = {};
  const { onProgress, stop } = await startProgress();
  const result = await containSteps((signal) =>
    judge(
      { ...options, signal, onProgress, ownsProcess: true },
      builtInSteps({ htmlFile }),
      async (report, judgement) => {
        for (const format of new Set(formats)) Object.assign(details, await gatherDetails(format, report, judgement));
      },
    ),
  ).finally(stop);
  // A step that was cut short may have started processes behind the context's back.
  if (result.exitCode === 2 || result.steps.some(({ deferred }) => deferred)) killDescendants(process.pid);
  return { result, details };
}

function shardOf(text: string): RunOptions['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  return { index: Number(index), count: Number(count) };
}

function modeOf([name, extra]: readonly string[], otherCommands: readonly string[]): Command {
  const mode = name === undefined ? 'verify' : MODES.find((known) => known === name);
  if (name !== undefined && otherCommands.includes(name)) {
    throw new VerifyError(`The command "${name}" must come before its flags.`, `Run \`npx verify ${name} ...\`.`);
  }
  if (!mode) {
    const likely = /[./\\]/.test(name ?? '') ? '' : didYouMean(name ?? '', [...MODES, ...otherCommands]);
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
