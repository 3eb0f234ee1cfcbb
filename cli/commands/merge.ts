import { Repository } from '../../lib/change/git/repository.js';
import { errorReport } from '../../lib/report/build-report.js';
import { gatherDetails, type Details, type Format } from '../../lib/report/formats.js';
import { checkShards } from '../../lib/report/merge/check-shards.js';
import { mergeReports } from '../../lib/report/merge/merge-reports.js';
import { readShards } from '../../lib/report/merge/read-shards.js';
import { saveReport } from '../../lib/report/save-report.js';
import type { Report } from '../../lib/report/types.js';
import { VerifyResult } from '../../lib/report/verify-result.js';
import { openJudgement } from '../../lib/running/open-judgement.js';
import { LocalState } from '../../lib/running/state/local-state.js';
import { VerifyError } from '../../lib/verify-error.js';
import { chooseFormat, guessFormat } from '../choose-format.js';
import { parseFlags } from '../parse-flags.js';
import { OUTPUT_FLAGS, printResult } from '../print-result.js';

/** Joins the reports of a sharded gate. It needs no repository. */
export async function run(args: string[]): Promise<number> {
  try {
    const { values, positionals } = parseFlags(args, OUTPUT_FLAGS);
    const format = chooseFormat(values);
    const shards = checkShards(readShards(positionals));
    const report = await stored(mergeReports(shards));
    const review = shards.find((shard) => shard.review)?.review;
    const needsTree = format === 'pretty' || (format === 'markdown' && !review);
    const details = { review, ...(needsTree && (await detailsFromCheckout(format, report))) };
    return await printResult(new VerifyResult(report), format, details, values.output);
  } catch (error) {
    if (!(error instanceof VerifyError)) throw error;
    const report = errorReport({ command: 'gate' }, { message: error.message, hint: error.hint });
    const nextActions = [{ command: 'npx verify merge --help', description: error.hint }];
    return printResult(new VerifyResult({ ...report, command: 'verify merge', nextActions }), guessFormat(args));
  }
}

async function stored(report: Report): Promise<Report> {
  const repository = await Repository.open(process.cwd()).catch(() => undefined);
  return repository ? saveReport(report, new LocalState(repository)) : report;
}

/** Empty unless the tree that the shards judged is here. The index comes first: downloaded reports are not in it. */
async function detailsFromCheckout(format: Format, report: Report): Promise<Details> {
  const { base, tree } = report.scope;
  for (const staged of [true, false]) {
    const judgement = await openJudgement({ staged, since: base ?? undefined }).catch(() => undefined);
    try {
      if (judgement && judgement.scope.tree === tree && judgement.scope.base === base)
        return await gatherDetails(format, report, judgement);
    } finally {
      await judgement?.close();
    }
  }
  return {};
}
