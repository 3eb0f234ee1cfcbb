import fs from 'node:fs';
import path from 'node:path';
import { findProgram } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';

/** A program in a git-ignored folder, such as .venv/bin/ruff, is an installed one: it runs from the working tree. */
export async function locateProgram(context: StepContext, program: string): Promise<string> {
  if (!isInRepository(program)) return program;
  const file = path.posix.normalize(program);
  const isInstalled = (await context.uncarried()).some((entry) => `${file}/`.startsWith(entry.replace(/\/?$/, '/')));
  return isInstalled && !(await context.tree.files()).has(file) ? path.join(context.root, file) : program;
}

function isInRepository(program: string): boolean {
  return path.basename(program) !== program && !path.isAbsolute(program);
}

/** Tells one installed version of a program from the next. One that git holds is covered by the tree's id. */
export async function programStamp(context: StepContext, named: string): Promise<string | undefined> {
  const program = await locateProgram(context, named);
  if (isInRepository(program)) return undefined;
  const found = findProgram(program, [path.join(context.root, 'node_modules', '.bin')]);
  if (found === undefined) return undefined;
  const { size, mtimeMs } = fs.statSync(found);
  return `${fs.realpathSync(found)}:${size}:${mtimeMs}`;
}
