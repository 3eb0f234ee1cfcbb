// Asks the project's Prettier, in the folder that the process was started in, what `prettier --check` would.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type * as Prettier from 'prettier';
import { PARSE_ERROR, type LintProblem, type LintRun } from '../linting/types.js';

export interface FormatRequest {
  /** The absolute paths of the private copy and of the Prettier to load. */
  copy: string;
  prettierDir: string;
  /** Without `needsParser`, a file in an unknown language is passed over. */
  files: { file: string; needsParser: boolean }[];
  /** False to look for no configuration. */
  config: string | false | undefined;
  editorconfig: boolean;
  ignorePaths: string[];
  plugins: string[];
}

export async function check(request: FormatRequest): Promise<LintRun> {
  const { copy, config, editorconfig, ignorePaths, plugins } = request;
  const prettier = createRequire(import.meta.url)(request.prettierDir) as typeof Prettier;
  await prettier.clearConfigCache();
  const ignorePath = ignorePaths.length > 1 ? ignorePaths : ignorePaths[0];
  const run: LintRun = { linted: [], problems: [] };
  for (const { file, needsParser } of request.files) {
    const filepath = path.join(copy, file);
    if ((await prettier.getFileInfo(filepath, { ignorePath, resolveConfig: false })).ignored) continue;
    const configured = config === false ? {} : await prettier.resolveConfig(filepath, { config, editorconfig });
    const options = { ...configured, ...(plugins.length > 0 && { plugins }), filepath };
    const text = fs.readFileSync(filepath, 'utf8');
    try {
      const formatted = await prettier.format(text, options);
      if (formatted !== text) run.problems.push(unformatted(file, text, formatted));
      run.linted.push(file);
    } catch (error) {
      const { message, loc } = error as Error & { loc?: { start?: { line: number; column: number } } };
      const isUnknown = message.startsWith('No parser could be inferred');
      if (!isUnknown && !(error instanceof SyntaxError) && !loc) throw error;
      if (isUnknown && !needsParser) continue;
      const [summary = ''] = message.split('\n');
      run.problems.push({
        rule: PARSE_ERROR,
        severity: 'error',
        message: summary,
        file,
        ...loc?.start,
        wholeFile: true,
      });
    }
  }
  return run;
}

function unformatted(file: string, text: string, formatted: string): LintProblem {
  const [lines, wanted] = [text.split('\n'), formatted.split('\n')];
  const differing = lines.findIndex((line, at) => line !== wanted[at]);
  return {
    rule: 'format',
    severity: 'error',
    message: 'The file is not formatted as Prettier would print it.',
    hint: '`npx prettier --write` on this file corrects it.',
    file,
    line: differing === -1 ? lines.length : differing + 1,
    wholeFile: true,
  };
}
