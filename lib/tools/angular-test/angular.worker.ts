// Runs `ng test` up to the end of its build, then runs tests of that one build as often as it is asked to.
import { createRequire } from 'node:module';
import path from 'node:path';
import { toFailure } from '../../testing/suite-result.js';
import type { Failure } from '../../testing/types.js';

interface Specification {
  moduleId: string;
}

interface Vitest {
  projects: { config: { env: Record<string, string> } }[];
  globTestSpecifications(): Promise<Specification[]>;
  runTestSpecifications(specifications: Specification[]): Promise<{ unhandledErrors: unknown[] }>;
}

let vitest: Vitest;
let all: Specification[];

/** Rejects if the command ends without getting as far as the tests. */
export async function build(cliDir: string, cliArgs: string[]): Promise<void> {
  const cli = createRequire(import.meta.url)(cliDir) as { default(options: object): Promise<number> };
  vitest = await new Promise<Vitest>((verifyTakeVitest, reject) => {
    Object.assign(process, { verifyTakeVitest });
    cli.default({ cliArgs }).then((code) => reject(new Error(`ng test exited with ${code}.`)), reject);
  });
  all = await vitest.globTestSpecifications();
}

/** Each run has new test processes, which get `env`. The result is the first error that belongs to no test. */
export async function run(files: string[], env: Record<string, string>): Promise<Failure | undefined> {
  for (const { config } of vitest.projects) config.env = { ...config.env, ...env };
  const wanted = all.filter(({ moduleId }) => files.includes(path.resolve(moduleId)));
  const { unhandledErrors } = await vitest.runTestSpecifications(wanted);
  return unhandledErrors.length > 0 ? toFailure(unhandledErrors[0]) : undefined;
}
