import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { decodeText } from '../../lib/basics/decode-text.js';
import { writeAtomic } from '../../lib/basics/write-atomic.js';
import { VerifyError } from '../../lib/verify-error.js';
import { loadRules } from '../../steps/rules/project/check-project.js';
import { addRules, parseRules } from '../../steps/rules/project/parse-rules.js';
import { RULES_DIR } from '../../steps/rules/project/rule-files.js';
import { parseFlags } from '../parse-flags.js';
import { printAnswer } from '../print-answer.js';
import { withWorkingTree } from '../working-tree.js';
import { runExamples } from './inspect-rules.js';

const YAML = /\.ya?ml$/;

/** `rule add PATH-OR-PACKAGE...` copies all of the rules, or none. */
export async function addSharedRules(args: string[]): Promise<number> {
  const { values, positionals } = parseFlags(args, { json: { type: 'boolean' } });
  if (positionals.length === 0) {
    throw new VerifyError('rule add needs a path or a package.', 'For example, `npx verify rule add ../team-rules`.');
  }
  const [root, existing] = await withWorkingTree(async ({ root, tree }) => [root, await loadRules(tree)] as const);
  const known = new Map(existing.map((rule) => [rule.id, rule]));
  const copies = new Map<string, string>();
  for (const [name, source] of positionals.flatMap(ruleFilesOf)) {
    const text = readText(source);
    const rules = parseRules(path.relative('', source), text);
    const target = `${RULES_DIR}/${name.split(path.sep).join('/')}`;
    const present =
      copies.get(target) ?? (fs.existsSync(path.join(root, target)) ? readText(path.join(root, target)) : undefined);
    if (present === text) continue;
    if (present !== undefined) {
      throw new VerifyError(`${target} exists already, and differs from ${source}.`, 'Delete it first to replace it.');
    }
    addRules(known, rules);
    copies.set(target, text);
  }

  const { lines, ok, rules } = runExamples([...known.values()].slice(existing.length));
  const added = ok ? [...copies.keys()] : [];
  for (const [target, text] of ok ? copies : []) writeAtomic(path.join(root, target), text);
  const success =
    added.length > 0 ? `Added ${added.join(', ')}. Commit that to switch it on.` : 'These rules are here already.';
  printAnswer(values.json, { ok, added, rules }, [...lines, ok ? success : 'Nothing was added.']);
  return ok ? 0 : 1;
}

function readText(file: string): string {
  return decodeText(fs.readFileSync(file)).replaceAll('\r\n', '\n');
}

/** Each file's name below the rules folder, and its path. */
function ruleFilesOf(source: string): [name: string, file: string][] {
  const found = locate(source);
  if (fs.statSync(found).isFile()) {
    const name = path.basename(found);
    return [[YAML.test(name) ? name : `${name}.yml`, found]];
  }
  const nested = [RULES_DIR, 'rules'].map((name) => path.join(found, name)).find((dir) => fs.existsSync(dir));
  const names = fs.readdirSync(nested ?? found, { recursive: nested !== undefined, encoding: 'utf8' });
  // A package's root has other YAML too, such as a lock file.
  const isRule = (name: string): boolean => nested !== undefined || !/^\.|^(?:pnpm-|sgconfig|lefthook)/.test(name);
  const files = names.filter((name) => YAML.test(name) && isRule(name)).sort();
  if (files.length === 0) {
    throw new VerifyError(
      `${source} has no rules.`,
      `Rules are .yml files in its ${RULES_DIR}, its rules folder or its root.`,
    );
  }
  return files.map((name) => [name, path.join(nested ?? found, name)]);
}

/** A package is only read: nothing is downloaded, and none of its code runs. */
function locate(source: string): string {
  const moduleDirs = source.startsWith('.') ? [] : createRequire(path.resolve('package.json')).resolve.paths(source);
  const found = ['', ...(moduleDirs ?? [])].map((dir) => path.resolve(dir, source)).find((file) => fs.existsSync(file));
  if (found) return found;
  throw new VerifyError(
    `${source} is neither a path nor an installed package.`,
    'Check the path, or install the package first.',
  );
}
