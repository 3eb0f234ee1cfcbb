import { judge, type VerifyBuildOptions } from '../lib/judge.js';
import { errorReport } from '../lib/report/build-report.js';
import { VerifyResult } from '../lib/report/verify-result.js';
import { checkOptionTypes } from '../lib/running/check-options.js';
import { describeError } from '../lib/running/describe-error.js';
import { builtInSteps } from '../steps/built-in.js';

/** Runs steps over a change. It prints nothing, and never writes the user's files, index or refs. */
export class VerifyBuild {
  constructor(private readonly options: VerifyBuildOptions = {}) {}

  /** Never rejects: when nothing could run, the result's `error` says why. */
  async run(): Promise<VerifyResult> {
    try {
      checkOptionTypes(this.options);
    } catch (error) {
      return new VerifyResult(errorReport({}, describeError(error, 'Pass an object of options.')));
    }
    return judge(this.options, builtInSteps());
  }
}
