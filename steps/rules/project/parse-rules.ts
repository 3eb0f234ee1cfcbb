import { parse, type NapiConfig } from '@ast-grep/napi';
import { closest } from 'fastest-levenshtein';
import { parseAllDocuments } from 'yaml';
import { globMatcher, VerifyError, type Severity } from '../../../lib/step-api.js';
import { BUILT_IN } from '../built-in/catalogue.js';

export type Grammar = 'JavaScript' | 'TypeScript' | 'Tsx';

export interface ProjectRule {
  readonly id: string;
  /** The file that defines it. */
  readonly file: string;
  readonly message: string;
  readonly hint: string | undefined;
  readonly severity: Severity | 'off';
  /** Undefined if the rule names no files. */
  readonly files: ((path: string) => boolean) | undefined;
  readonly ignores: (path: string) => boolean;
  readonly matcher: NapiConfig;
  readonly language: Grammar;
  /** Those that have every kind of node that it names. */
  readonly grammars: readonly Grammar[];
  readonly examples: { readonly bad: readonly string[]; readonly good: readonly string[] };
}

export const RULE_ID = /^[A-Za-z0-9][\w.-]*$/;

const GRAMMARS: readonly Grammar[] = ['TypeScript', 'Tsx', 'JavaScript'];
const LANGUAGES = new Map<string, Grammar>([
  ['javascript', 'JavaScript'],
  ['js', 'JavaScript'],
  ['jsx', 'JavaScript'],
  ['typescript', 'TypeScript'],
  ['ts', 'TypeScript'],
  ['tsx', 'Tsx'],
]);
const SEVERITIES = new Map<string, ProjectRule['severity']>([
  ['error', 'error'],
  ['warning', 'warning'],
  ['info', 'warning'],
  ['hint', 'warning'],
  ['off', 'off'],
]);
const OUR_KEYS = ['version', 'hint', 'examples'];
const USED_KEYS = ['id', 'language', 'message', 'note', 'severity', 'files', 'ignores'];
const MATCHER_KEYS = ['rule', 'constraints', 'utils', 'transform'];
/** Valid for ast-grep, and of no use to a gate. */
const UNUSED_KEYS = ['fix', 'rewriters', 'labels', 'url', 'metadata'];
const KEYS = [...OUR_KEYS, ...USED_KEYS, ...MATCHER_KEYS, ...UNUSED_KEYS];

/** The rules of one YAML file. Any mistake is a VerifyError that names the file. */
export function parseRules(file: string, text: string): ProjectRule[] {
  try {
    const rules = parseAllDocuments(text, { merge: true }).flatMap((document) => {
      const [error] = document.errors;
      if (error) throw new Error(`it is not valid YAML: ${error.message.split('\n')[0]?.replace(/:$/, '.')}`);
      const fields: unknown = document.toJS();
      // A pattern or a glob from a legacy code page would match nothing, in silence. In a comment the bytes do no harm.
      if ([text, JSON.stringify(fields)].every((part) => part.includes('\uFFFD')))
        throw new Error('it is not UTF-8 or UTF-16. Save it as UTF-8.');
      return fields === null ? [] : [readRule(file, mapping(fields, 'a rule'))];
    });
    if (rules.length === 0) throw new Error('it holds no rule.');
    return rules;
  } catch (error) {
    const cause = (error as Error).message.replace(/\s*\n\s*(?:\|->)?/g, ' ');
    // Text copied from a web page has these, and they cannot be seen.
    const line = text.split('\n').findIndex((each) => each.includes('\u00A0')) + 1;
    const clue = line > 0 ? `Line ${line} has a no-break space, which YAML does not take for a space. ` : '';
    throw new VerifyError(
      `${file} does not load: ${cause}`,
      `${clue}Repair the rule, and try it with \`npx verify rule test\`.`,
    );
  }
}

function readRule(file: string, fields: Record<string, unknown>): ProjectRule {
  if (Number(fields.version) > 1) throw new Error(`it has version ${fields.version}; upgrade verifybuild to read it.`);
  onlyKeys(fields, KEYS);
  const id = text(fields, 'id') ?? /([^/\\]*)\.\w+$/.exec(file)?.[1] ?? '';
  if (!RULE_ID.test(id)) throw new Error(`the id "${id}" may have only letters, digits, dots, dashes and underscores.`);
  if (Object.hasOwn(BUILT_IN, id) || /^(?:tool-error|unapproved-waiver|branch-waiver|unknown-rule)$/.test(id)) {
    throw new Error(`the id "${id}" belongs to a built-in rule.`);
  }
  mapping(fields.rule, '"rule"');
  const matcher = Object.fromEntries(MATCHER_KEYS.map((key) => [key, fields[key]])) as unknown as NapiConfig;
  const language = oneOf(LANGUAGES, fields, 'language') ?? 'TypeScript';
  const examples = mapping(fields.examples ?? {}, '"examples"');
  onlyKeys(examples, ['bad', 'good']);
  const files = texts(fields, 'files');
  return {
    id,
    file,
    message: text(fields, 'message') ?? `This breaks the rule ${id}.`,
    hint: text(fields, 'hint') ?? text(fields, 'note'),
    severity: oneOf(SEVERITIES, fields, 'severity') ?? 'error',
    files: files.length > 0 ? globMatcher(files.map(atAnyDepth)) : undefined,
    ignores: globMatcher(texts(fields, 'ignores').map(atAnyDepth)),
    matcher,
    language,
    grammars: grammarsFor(matcher, language),
    examples: { bad: texts(examples, 'bad'), good: texts(examples, 'good') },
  };
}

/** As in ast-grep, `*.ts` is not limited to the root. */
function atAnyDepth(glob: string): string {
  return glob.startsWith('*') && !glob.includes('/') ? `**/${glob}` : glob;
}

function grammarsFor(matcher: NapiConfig, language: Grammar): Grammar[] {
  const errors = new Map<Grammar, unknown>();
  for (const grammar of GRAMMARS) {
    try {
      parse(grammar, '').root().find(matcher);
    } catch (error) {
      errors.set(grammar, error);
    }
  }
  if (errors.size === GRAMMARS.length) throw errors.get(language);
  return GRAMMARS.filter((grammar) => !errors.has(grammar));
}

function mapping(value: unknown, name: string): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Record<string, unknown>;
  throw new Error(value === undefined ? `${name} is missing.` : `${name} must be a mapping of keys to values.`);
}

function onlyKeys(fields: object, keys: readonly string[]): void {
  const unknown = Object.keys(fields).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new Error(`the key "${unknown}" is unknown. Did you mean "${closest(unknown, keys)}"?`);
}

function text(fields: Record<string, unknown>, key: string): string | undefined {
  const value = fields[key] ?? undefined;
  if (value === undefined || typeof value === 'string') return value?.trim() || undefined;
  throw new Error(`"${key}" must be text.`);
}

function texts(fields: Record<string, unknown>, key: string): string[] {
  const values: unknown[] = [fields[key] ?? []].flat();
  if (values.every((value) => typeof value === 'string')) return values;
  throw new Error(`"${key}" must be a list of texts. Quote any that has a colon or starts with a symbol.`);
}

function oneOf<T>(choices: ReadonlyMap<string, T>, fields: Record<string, unknown>, key: string): T | undefined {
  const value = text(fields, key)?.toLowerCase();
  if (value === undefined || choices.has(value)) return choices.get(value ?? '');
  throw new Error(`"${key}" is "${value}", and must be one of ${[...choices.keys()].join(', ')}.`);
}

/** Adds the rules of a file to those known by id. */
export function addRules(known: Map<string, ProjectRule>, rules: readonly ProjectRule[]): void {
  for (const [index, { id, file }] of rules.entries()) {
    const other = known.get(id) ?? rules.slice(0, index).find((earlier) => earlier.id === id);
    if (other)
      throw new VerifyError(`${file} does not load: ${other.file} has the id "${id}" too.`, 'Rename one of them.');
  }
  for (const rule of rules) known.set(rule.id, rule);
}
