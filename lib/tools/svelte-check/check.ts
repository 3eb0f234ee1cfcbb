import path from 'node:path';
import { installed, listedFiles, runTool, type Complaint } from '../type-checking/run-tool.js';
import type { Checked, TypeRun } from '../type-checking/types.js';

/** One line of `--output machine-verbose`, after its time stamp. Positions count from 0. */
interface Diagnostic {
  type: string;
  filename: string;
  start: { line: number; character: number };
  message: string;
  code?: string | number;
  source?: string;
}

/** One line of `--output machine`, which is all that older versions have. It names no rule, and counts from 1. */
const PLAIN_LINE = /^\d+ (ERROR|WARNING) (".*?") (\d+):(\d+) (".*")/gm;

export async function checkSvelte(run: TypeRun): Promise<Checked> {
  const { flags } = run;
  const parse = (output: string): Complaint[] | undefined => {
    const workspace = /^\d+ START (".*")/m.exec(output)?.[1];
    if (!workspace || !/^\d+ COMPLETED /m.test(output)) return undefined;
    return diagnosticsIn(output)
      .filter(({ type }) => type === 'ERROR' || flags.includes('--fail-on-warnings'))
      .map(({ filename, start, message, code, source = 'svelte' }) => ({
        rule: typeof code === 'number' && code > 0 ? `TS${code}` : typeof code === 'string' ? code : source,
        message,
        file: path.resolve(JSON.parse(workspace) as string, filename),
        line: start.line + 1,
        column: start.character + 1,
      }));
  };
  const tool = { package: 'svelte-check', program: 'svelte-check', parse };
  const isRecent = installed(run, tool.package).version.localeCompare('3.4.6', 'en', { numeric: true }) >= 0;
  const { problems } = await runTool(run, tool, [...flags, '--output', isRecent ? 'machine-verbose' : 'machine']);
  const kinds = flags.includes('--no-tsconfig') ? /\.svelte$/ : /\.(?:svelte|[cm]?[jt]sx?)$/;
  return { files: await listedFiles(run, kinds), problems };
}

function diagnosticsIn(output: string): Diagnostic[] {
  return [
    ...Array.from(output.matchAll(/^\d+ (\{.*\})/gm), ([, json = '']) => JSON.parse(json) as Diagnostic),
    ...Array.from(output.matchAll(PLAIN_LINE), ([, type = '', file = '', line, column, message = '']) => ({
      type,
      filename: JSON.parse(file) as string,
      start: { line: Number(line) - 1, character: Number(column) - 1 },
      message: JSON.parse(message) as string,
    })),
  ];
}
