import { outsideObjection, readTargets } from '../linting/targets.js';
import { readFlags } from '../linting/read-flags.js';
import type { Linter, LintProblem, LintRun } from '../linting/types.js';
import type { FormatRequest } from './prettier.worker.js';

const FLAGS = {
  switches: `check list-different cache ignore-unknown no-error-on-unmatched-pattern no-editorconfig no-config color
    no-color`,
  valued: 'config ignore-path plugin log-level loglevel cache-location cache-strategy',
  short: { c: 'check', l: 'list-different', u: 'ignore-unknown' },
};

export const prettier: Linter = {
  name: 'prettier',
  title: 'Prettier',
  kind: 'format',
  step: 'scripts',
  package: 'prettier',
  settings: /(?:^|\/)(?:\.prettierrc(?:\.\w+)?|prettier\.config\.\w+|\.(?:editorconfig|prettierignore|gitignore))$/,
  manifestKeys: ['prettier'],
  readsOneFile: true,
  readsDocs: async () => true,
  recognises: ({ program }) => program === 'prettier',
  objection({ dir, args }) {
    const { objection, operands, has } = readFlags(args, FLAGS);
    const checks = (has('check') || has('list-different')) && operands.length > 0;
    return objection ?? (checks ? outsideObjection(dir, operands) : 'it checks no files');
  },

  async lint(job) {
    const { operands, has, all } = readFlags(job.check.args, FLAGS);
    const targets = readTargets(
      job,
      operands.filter((operand) => !operand.startsWith('!')),
    );
    const excluded = readTargets(
      job,
      operands.flatMap((operand) => /^!(.+)/.exec(operand)?.[1] ?? []),
    );
    // Before 3.6, a named file that no parser knows was only a warning.
    const needsParser =
      !has('ignore-unknown') && job.installed.version.localeCompare('3.6', 'en', { numeric: true }) >= 0;
    const files = job.files.flatMap(({ file }) => {
      const target = targets.find(({ reaches }) => reaches(file));
      if (!target || excluded.some(({ reaches }) => reaches(file))) return [];
      return { file, needsParser: needsParser && target.kind !== 'folder' };
    });

    const existing = has('no-error-on-unmatched-pattern') ? undefined : await job.snapshot.files();
    const unmatched = targets
      .filter(({ kind, reaches }) => existing && kind === 'glob' && ![...existing.keys()].some(reaches))
      .map(({ written }): LintProblem => ({
        rule: 'unmatched-pattern',
        severity: 'error',
        message: `No file matches "${written}".`,
      }));
    if (files.length === 0) return { linted: [], problems: unmatched };

    const defaultIgnores = job.installed.major >= 3 ? ['.gitignore', '.prettierignore'] : ['.prettierignore'];
    const request: FormatRequest = {
      copy: job.copy,
      prettierDir: job.installed.dir,
      files,
      config: has('no-config') ? false : all('config').at(-1),
      editorconfig: !has('no-editorconfig'),
      ignorePaths: has('ignore-path') ? all('ignore-path').slice(job.installed.major >= 3 ? 0 : -1) : defaultIgnores,
      plugins: all('plugin'),
    };
    const { linted, problems } = await job.worker('prettier').call<LintRun>('check', request);
    return { linted, problems: [...unmatched, ...problems] };
  },
};
