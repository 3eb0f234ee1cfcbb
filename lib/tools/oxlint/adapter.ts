import { unscriptedFolders } from '../linting/implied-by-config.js';
import { maxWarningsIn, readFlags, type Flags } from '../linting/read-flags.js';
import { asOperands } from '../linting/targets.js';
import { PARSE_ERROR, type Linter, type LintJob, type LintProblem } from '../linting/types.js';

const CONFIG = /(?:^|\/)(?:\.oxlintrc\.jsonc?|oxlint\.config\.m?ts)$/;
const FLAGS = {
  switches: `*-plugin no-ignore quiet silent deny-warnings no-error-on-unmatched-pattern disable-nested-config
    report-unused-disable-directives type-aware type-check`,
  valued: `config tsconfig allow warn deny ignore-path ignore-pattern max-warnings format threads
    report-unused-disable-directives-severity`,
  short: { c: 'config', A: 'allow', W: 'warn', D: 'deny', f: 'format' },
};

interface Diagnostic {
  /** Such as `eslint(no-debugger)` or `react(rules-of-hooks)`. A syntax error has none. */
  code?: string;
  message: string;
  severity: string;
  help?: string;
  filename: string;
  labels: { span: { line: number; column: number } }[];
}

export const oxlint: Linter = {
  name: 'oxlint',
  title: 'oxlint',
  kind: 'lint',
  step: 'oxlint',
  package: 'oxlint',
  settings: new RegExp(`${CONFIG.source}|(?:^|/)(?:\\.(?:eslint|git)ignore|oxlint-suppressions\\.json)$`),
  recognises: ({ program }) => program === 'oxlint',
  objection: ({ args }) => readFlags(args, FLAGS).objection,
  implied: async (snapshot, found) =>
    (await unscriptedFolders(snapshot, found, CONFIG)).map((dir) => ({ dir, program: 'oxlint' })),

  async lint(job) {
    const flags = readFlags(job.check.args, FLAGS);
    const options = flags.without('format', 'quiet', 'silent');
    const { linted, operands = flags.operands } = await coveredFiles(job, [...options, ...flags.operands]);
    if (linted.length === 0 && !job.mustStart) return { linted, problems: [] };

    const { exitCode, stdout, stderr } = await job.run([...options, '--format=json', ...operands]);
    // Before version 1, the report is the bare list.
    const report = /^(?:\{ ?"diagnostics"|\[\s*[{\]]).*/ms.exec(stdout)?.[0];
    const read = JSON.parse(report ?? '[]') as Diagnostic[] | { diagnostics: Diagnostic[] };
    const diagnostics = Array.isArray(read) ? read : read.diagnostics;
    if (exitCode !== 0 && diagnostics.length === 0) throw new Error(stdout.replace(report ?? '', '') + stderr);
    const problems = diagnostics.map((diagnostic) => toProblem(job, diagnostic));
    const warns = problems.some(({ severity }) => severity === 'warning');
    return { linted, problems, maxWarnings: warns ? await maxWarnings(job, flags) : undefined };
  },
};

/** oxlint lints any file that it is handed, so it is first asked which ones the script covers. */
async function coveredFiles(job: LintJob, args: string[]): Promise<{ linted: string[]; operands?: string[] }> {
  const wanted = job.files.map(({ file }) => file);
  const { exitCode, stdout } = await job.run([...args, '--debug=files']);
  // Older versions cannot say, and lint everything.
  if (exitCode !== 0) return { linted: wanted.filter((file) => /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/.test(file)) };
  const covered = new Set(stdout.split(/\r?\n/).map(job.pathOf));
  const linted = wanted.filter((file) => covered.has(file));
  return { linted, operands: job.mustStart ? undefined : asOperands(job.check.dir, linted) };
}

async function maxWarnings(job: LintJob, flags: Flags): Promise<number | undefined> {
  if (flags.has('deny-warnings')) return 0;
  const { exitCode, stdout } = await job.run([...flags.without(), '--print-config']);
  const { options } = JSON.parse(exitCode === 0 ? stdout : '{}') as {
    options?: { denyWarnings?: boolean; maxWarnings?: number };
  };
  return options?.denyWarnings ? 0 : (maxWarningsIn(flags) ?? options?.maxWarnings ?? undefined);
}

function toProblem(job: LintJob, { code, message, severity, help, filename, labels }: Diagnostic): LintProblem {
  const [, plugin, name] = /^(.+)\((.+)\)$/.exec(code ?? '') ?? [];
  const rule = name && (plugin === 'eslint' || /^TS\d/.test(name) ? name : `${plugin}/${name}`);
  return {
    rule: rule ?? (/directive|suppressions/.test(message) ? 'unused-suppression' : PARSE_ERROR),
    message,
    hint: help,
    severity: severity === 'error' ? 'error' : 'warning',
    file: filename ? job.pathOf(filename) : undefined,
    line: labels[0]?.span.line,
    column: labels[0]?.span.column,
  };
}
