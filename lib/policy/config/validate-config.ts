import jsonc from 'jsonc-parser';
import { z } from 'zod';
import { VerifyError } from '../../verify-error.js';
import { nearest } from './nearest.js';
import { configSchema, jsonSchema } from './schema.js';
import { CONFIG_FILE, type Config } from './types.js';

interface Mistake {
  path: PropertyKey[];
  problem: string;
  fix: string;
}

interface SchemaNode {
  properties?: Record<string, SchemaNode>;
  additionalProperties?: SchemaNode;
  items?: SchemaNode;
}

const JSONC = { allowTrailingComma: true, allowEmptyContent: true };

export function validateConfig(text: string): Config {
  try {
    return validate(text);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw mistakeAt(text, 0, 'it is nested too deeply to read.', 'Replace it with a verifybuild configuration.');
  }
}

/** For a name that only the loaded steps can show to be wrong. */
export function unknownStepError(text: string, path: PropertyKey[], name: string, known: string[]): VerifyError {
  const tree = jsonc.parseTree(text, [], JSONC);
  const key = z.core.toDotPath(path.slice(0, -1));
  const problem = `"${key}": there is no step named "${name}". Did you mean "${nearest(name, known)}"?`;
  const fix = `${key === 'severity' ? 'Write "step" or "step/rule". ' : ''}The steps are ${known.join(', ')}.`;
  return mistakeAt(text, tree ? offsetOf(tree, path) : 0, problem, fix);
}

function mistakeAt(text: string, offset: number, problem: string, fix: string): VerifyError {
  const line = text.slice(0, offset).split(/\r\n|\r|\n/).length;
  return new VerifyError(`${CONFIG_FILE}, line ${line}: ${problem}`, fix);
}

function validate(text: string): Config {
  const errors: jsonc.ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, JSONC);
  const fail = (offset: number, problem: string, fix: string): VerifyError => mistakeAt(text, offset, problem, fix);

  const [syntax] = errors;
  if (syntax) {
    const problem = jsonc.printParseErrorCode(syntax.error).replace(/(?<=[a-z])(?=[A-Z])/g, ' ');
    const near = text.slice(syntax.offset, syntax.offset + Math.min(syntax.length, 40));
    if (near.startsWith('\u00A0')) throw fail(syntax.offset, 'this is a no-break space.', 'Type a plain space there.');
    const fix = 'Use JSON with straight double quotes. Comments and trailing commas are allowed.';
    throw fail(syntax.offset, `${problem.toLowerCase()}${near ? ` at ${near}` : ''}.`, fix);
  }
  if (!tree) return {};
  // A glob from a legacy code page would match nothing, in silence. In a comment the bytes do no harm.
  const undecodable = jsonc.stripComments(text, ' ').indexOf('\uFFFD');
  if (undecodable !== -1) throw fail(undecodable, 'this text is not UTF-8 or UTF-16.', 'Save the file as UTF-8.');
  const repeated = repeatedKey(tree);
  if (repeated) throw fail(repeated.offset, `the key "${repeated.value}" appears twice.`, 'Merge the two entries.');

  const parsed = configSchema.safeParse(JSON.parse(JSON.stringify(jsonc.getNodeValue(tree))), { reportInput: true });
  if (parsed.success) {
    const { $schema, ...config } = parsed.data;
    return config;
  }
  // A mistyped key also shows as a missing one; the typo is the better clue.
  const { issues } = parsed.error;
  const { path, problem, fix } = explain(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]);
  throw fail(offsetOf(tree, path), problem, fix);
}

function explain(issue: z.core.$ZodIssue | undefined): Mistake {
  const path = issue?.path ?? [];
  const key = path.length > 0 ? `"${z.core.toDotPath(path)}"` : 'the file';
  if (issue?.code === 'unrecognized_keys') {
    const [unknown = ''] = issue.keys;
    const known = Object.keys(schemaAt(path)?.properties ?? {});
    const likely = (path.length === 0 && placeOf(unknown)) || nearest(unknown, known);
    return {
      path: [...path, unknown],
      problem: `unknown key "${z.core.toDotPath([...path, unknown])}". Did you mean "${likely}"?`,
      fix: `Rename, move or remove it. The keys here are ${known.join(', ')}.`,
    };
  }
  if (issue?.code === 'invalid_value' && path[0] === 'version') {
    return { path, problem: 'this release reads "version": 1 only.', fix: 'Update verifybuild.' };
  }
  if (issue?.code === 'invalid_value') {
    const allowed = issue.values.map(String);
    const likely = nearest(String(issue.input), allowed);
    const problem = `${key} cannot be ${JSON.stringify(issue.input)}. Did you mean "${likely}"?`;
    return { path, problem, fix: `Use one of ${allowed.join(', ')}.` };
  }
  if (issue?.code === 'custom' && issue.params) {
    const { unknown, known } = issue.params as { unknown: string; known: string[] };
    const problem = `${key}: ${issue.message}. Did you mean "${nearest(unknown, known)}"?`;
    return { path, problem, fix: `Define it, or use one of ${known.join(', ')}.` };
  }
  if (issue && issue.code !== 'custom' && issue.input === undefined) {
    return { path, problem: `${key} is missing.`, fix: `Add ${key}.` };
  }
  const wantsList = issue?.code === 'invalid_type' && issue.expected === 'array' && typeof issue.input === 'string';
  return {
    path,
    problem: `${key}: ${issue?.message.replace(/^Invalid input: /, '')}.`,
    fix: wantsList
      ? 'Write a list, such as ["one", "two"].'
      : `Correct ${key}. Editors can check it with "$schema": "./node_modules/verifybuild/dist/schema.json".`,
  };
}

function schemaAt(path: readonly PropertyKey[]): SchemaNode | undefined {
  let node: SchemaNode | undefined = jsonSchema();
  for (const key of path) node = node?.properties?.[String(key)] ?? node?.items ?? node?.additionalProperties;
  return node;
}

/** The full name of a key that belongs in one of the sections. */
function placeOf(key: string): string | undefined {
  const sections = Object.entries(schemaAt([])?.properties ?? {});
  const [section] = sections.find(([, { properties = {} }]) => Object.hasOwn(properties, key)) ?? [];
  return section && `${section}.${key}`;
}

/** Where a path stands in the text, or its nearest parent if it is missing. */
function offsetOf(tree: jsonc.Node, path: readonly PropertyKey[]): number {
  const node = jsonc.findNodeAtLocation(tree, [...path] as jsonc.JSONPath);
  if (!node) return offsetOf(tree, path.slice(0, -1));
  return node.parent?.type === 'property' ? node.parent.offset : node.offset;
}

function repeatedKey(node: jsonc.Node): jsonc.Node | undefined {
  const seen = new Set<unknown>();
  for (const child of node.children ?? []) {
    const key = child.type === 'property' ? child.children?.[0] : undefined;
    if (key && seen.has(key.value)) return key;
    seen.add(key?.value);
    const nested = repeatedKey(child);
    if (nested) return nested;
  }
  return undefined;
}
