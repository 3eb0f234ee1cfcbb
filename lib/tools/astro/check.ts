import { installed, listedFiles, runTool, type Complaint } from '../type-checking/run-tool.js';
import type { Checked, TypeRun } from '../type-checking/types.js';

/** "src/pages/index.astro:5:9 - error ts(2339): Property ...", where indented lines continue the message. */
const DIAGNOSTIC = /^(\S.*?):(\d+):(\d+) - (?:error|warning) ?([\w-]*)(?:\((.*?)\))?: (.*(?:\r?\n {2}.*)*)/gm;

export async function checkAstro(run: TypeRun): Promise<Checked> {
  // Without these, astro offers to install them, and then exits with 0.
  for (const name of ['@astrojs/check', 'typescript']) installed(run, name);
  const { problems } = await runTool(run, { package: 'astro', program: 'astro', parse }, ['check', ...run.flags]);
  return { files: await listedFiles(run, /\.(?:astro|[cm]?[jt]sx?)$/), problems };
}

function parse(output: string): Complaint[] | undefined {
  if (!/^Result \(\d+ files?\)/m.test(output)) return undefined;
  return Array.from(output.matchAll(DIAGNOSTIC), ([, file, line, column, source = '', code = '', message = '']) => {
    const rule = `${source.toUpperCase()}${code}` || 'astro';
    return { rule, message, file, line: Number(line), column: Number(column) };
  });
}
