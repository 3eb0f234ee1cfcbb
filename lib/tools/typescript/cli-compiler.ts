import path from 'node:path';
import { folderOf, relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import type { Problem } from '../../change/new-problems.js';
import type { Snapshot } from '../../change/types.js';
import type { StepContext } from '../../step-context.js';
import { VerifyError } from '../../verify-error.js';
import { buildInfoFile } from './build-info.js';
import { compilerFailed } from './compiler-failed.js';
import { configAt, type TsProject } from './detect.js';
import { OUTSIDE_ROOT_DIR, type Checked, type Compiler, type Outline } from './protocol.js';

/** "src/a.ts(3,7): error TS2322: Type ...", where the place is optional and indented lines continue the message. */
const DIAGNOSTIC = /^(?:(.+?)\((\d+),(\d+)\): )?error (TS\d+): (.*(?:\r?\n {2}.*)*)/gm;

/** TypeScript 7, which has only its command line. */
export class CliCompiler implements Compiler {
  constructor(
    private readonly context: StepContext,
    private readonly typescriptDir: string,
  ) {}

  async outline(snapshot: Snapshot, { config, flags }: TsProject): Promise<Outline> {
    const output = await this.tsc(await snapshot.checkout(), config, ['-p', `./${config}`, ...flags, '--showConfig']);
    // A configuration with errors shows nothing, and the check reports them.
    if (!output.startsWith('{')) return { files: [config], references: [] };
    const { files = [], references = [] } = JSON.parse(output) as { files?: string[]; references?: { path: string }[] };
    const resolve = (file: string): string => path.posix.join(folderOf(config), file);
    return { files: files.map(resolve), references: references.map((reference) => configAt(resolve(reference.path))) };
  }

  async check(snapshot: Snapshot, project: TsProject): Promise<Checked> {
    const { config, flags } = project;
    const { files, references } = await this.outline(snapshot, project);
    const buildInfo = await buildInfoFile(this.context, snapshot, project);
    const incremental = buildInfo ? ['--incremental', '--tsBuildInfoFile', buildInfo] : [];
    // Referenced projects have to be emitted, which the copy that other steps share must not see.
    const builds = references.length > 0;
    const copy = await snapshot.checkout(builds ? 'types' : undefined);
    const args = builds ? ['-b', `./${config}`] : ['-p', `./${config}`, ...flags, '--noEmit', ...incremental];
    let problems = readProblems(await this.tsc(copy, config, args), copy, config);
    // A tsconfig for tests often inherits a rootDir that leaves them out, which would stop the check.
    if (!builds && problems.some(({ rule }) => rule === OUTSIDE_ROOT_DIR)) {
      problems = problems.concat(
        readProblems(await this.tsc(copy, config, [...args, '--rootDir', copy]), copy, config),
      );
    }
    const stopping = problems.filter(({ rule }) => builds || rule !== OUTSIDE_ROOT_DIR);
    if (snapshot === this.context.tree) await refuseIfStoppedEarly(this.context, stopping);
    return { files, problems };
  }

  close(): void {}

  private async tsc(copy: string, config: string, args: readonly string[]): Promise<string> {
    const argv = [process.execPath, path.join(this.typescriptDir, 'bin', 'tsc'), ...args, '--pretty', 'false'];
    const { exitCode, stdout, stderr } = await this.context.exec(argv, { cwd: copy });
    if (exitCode === 0 || (/error TS\d+/.test(stdout) && !/^panic:/m.test(stderr))) return stdout;
    throw compilerFailed(config, stderr || stdout || 'it printed nothing');
  }
}

function readProblems(output: string, copy: string, config: string): Problem[] {
  return Array.from(output.matchAll(DIAGNOSTIC), ([, file, line, column, rule = '', text = '']) => {
    const message = withoutCopyPath(copy, text.replace(/\s+/g, ' '));
    if (file === undefined) return { rule, message, file: config };
    return {
      rule,
      message,
      file: relativeTo(copy, path.resolve(copy, file)),
      line: Number(line),
      column: Number(column),
    };
  });
}

/** tsc checks no types after a syntax or option error. If the change did not cause it, it would pass as old. */
async function refuseIfStoppedEarly({ tree, changes, wholeProject }: StepContext, problems: Problem[]): Promise<void> {
  const [first] = problems;
  if (!first || wholeProject) return;
  for (const { rule, file = '', line = 0 } of problems) {
    const isSyntax = /^TS1(?:7\d{3}|\d{3})$/.test(rule) && (await tree.parse(file))?.errors.length !== 0;
    if (!(isSyntax || file.endsWith('.json')) || (await changes.changedLines(file)).has(line)) return;
  }
  const message = `TypeScript checks no types until this is fixed: ${first.file}: ${first.rule} ${first.message}`;
  throw new VerifyError(message, 'Fix that error, in this change or an earlier one.');
}
