import { judge } from '../../lib/judge.js';
import { errorReport } from '../../lib/report/build-report.js';
import { gatherDetails, type Details, type Format } from '../../lib/report/formats.js';
import { crashed } from '../../lib/report/verdict.js';
import { VerifyResult } from '../../lib/report/verify-result.js';
import type { Outcome } from '../../lib/running/daemon/server.js';
import type { RunOptions } from '../../lib/running/types.js';
import { VerifyError } from '../../lib/verify-error.js';
import { builtInSteps } from '../../steps/built-in.js';
import { guessFormat } from '../choose-format.js';
import { resultAnswer } from '../print-result.js';
import { readFlags } from './read-flags.js';

/** What `verify`, `verify loop`, `verify mutate` or `verify gate` prints, whether in its own process or the daemon. */
export async function answerCheck(argv: string[], host: RunOptions): Promise<Outcome> {
  try {
    const { options, format, outputFile, htmlFile } = readFlags(argv);
    const formats = new Set<Format>(outputFile === undefined ? [format] : [format, 'markdown']);
    const details: Details = {};
    const result = await judge({ ...options, ...host }, builtInSteps({ htmlFile }), async (report, judgement) => {
      for (const each of formats) Object.assign(details, await gatherDetails(each, report, judgement));
    });
    const isUnclean = result.steps.some((step) => step.deferred || crashed(step));
    return { ...(await resultAnswer(result, format, details, outputFile)), isUnclean };
  } catch (error) {
    if (!(error instanceof VerifyError)) throw error;
    const report = errorReport({}, { message: error.message, hint: error.hint });
    const nextActions = [{ command: 'npx verify --help', description: 'See the commands and their flags.' }];
    return {
      ...(await resultAnswer(new VerifyResult({ ...report, nextActions }), guessFormat(argv))),
      isUnclean: false,
    };
  }
}
