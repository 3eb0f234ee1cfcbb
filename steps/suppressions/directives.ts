export type SuppressionRule = 'lint-disable' | 'type-ignore' | 'coverage-ignore' | 'explicit-any';

export interface Directive {
  readonly rule: SuppressionRule;
  /** As a person would name it: `eslint-disable-next-line`, `@ts-ignore`. */
  readonly name: string;
  /** Directives of one family can stand in for each other. */
  readonly family: string;
  /** How much it switches off: 0 is `@ts-expect-error`, 1 a line, 2 a region and 3 the rest of the file. */
  readonly reach: number;
  /** The checks that it names; empty for all of them. */
  readonly targets: readonly string[];
  /** Often honest, so never more than a warning. */
  readonly isMild?: boolean;
  /** It is no more than a warning in a test. */
  readonly isMildInTests?: boolean;
}

export const REGION = 2;
export const WHOLE_FILE = 3;

const LINT = /^(eslint|oxlint)-disable(-next-line|-line)?(?=\s|$)/;
const OTHER_LINT =
  /^(?:(biome|rome|deno-lint|svelte)-ignore(-all|-start|-file)?|(tslint):disable(-next-line|-line)?)(?=[\s:]|$)/;
const COVERAGE =
  /^(?:(istanbul|c8|v8)\s+ignore\s+(next|if|else|file|start)|(node):coverage\s+(ignore\s+next|disable))\b(?:\s+(\d+))?/;
const STRYKER = /^Stryker\s+disable(\s+next-line)?\b([\w\s,]*)/;
const TYPESCRIPT = /^(@(?:ts|vue)-(?:ignore|expect-error|nocheck|strict-ignore|skip))(.*)/i;
const REGION_END =
  /^(?:(eslint|oxlint)-enable|(tslint):enable|(biome)-ignore-end|(istanbul|c8|v8)\s+ignore\s+(?:stop|end)|(node):coverage\s+enable|(Stryker)\s+restore)\b/;
const RULE_LIST = /^(?:["']?[\w@/-]+["']?\s*(?:,\s*|$))*$/;

/** What a comment switches off. `text` is the comment without its delimiters. */
export function readDirectives(text: string, isBlock: boolean): Directive[] {
  const body = bodyOf(text);
  // TypeScript also reads the last line of a block comment.
  const typescript = TYPESCRIPT.exec(body) ?? TYPESCRIPT.exec(bodyOf(text.slice(text.lastIndexOf('\n') + 1)));
  const found = [
    typescript && typeDirective(String(typescript[1]).toLowerCase(), typescript[2]),
    lintDirective(body, isBlock),
    coverageDirective(body),
  ];
  return [...found.filter((directive) => !!directive), ...(isBlock ? inlineConfig(text.trim()) : [])];
}

/** The family whose region a comment ends. */
export function endedFamily(text: string): string | undefined {
  const tool = REGION_END.exec(bodyOf(text))?.slice(1).find(Boolean);
  return tool && familyOf(tool);
}

function bodyOf(text: string): string {
  return text.replace(/^[\s/*!]+/, '').trimEnd();
}

function familyOf(tool: string): string {
  return /^(?:istanbul|c8|v8|node)$/.test(tool) ? 'coverage' : tool === 'Stryker' ? tool : 'lint';
}

function listOf(text: string): string[] {
  return text.split(/[\s,"']+/).filter(Boolean);
}

function withoutReason(text: string): string {
  return (text.split(/\s-{2,}(?:\s|$)/)[0] ?? '').trim();
}

function typeDirective(name: string, reason = ''): Directive {
  const reach = name.endsWith('expect-error') ? 0 : /^@ts-(?:no|strict)/.test(name) ? WHOLE_FILE : 1;
  const isMildInTests = reach === 0 && /\p{L}/u.test(reason);
  return { rule: 'type-ignore', name, family: 'typescript', reach, targets: [], isMildInTests };
}

function lintDirective(body: string, isBlock: boolean): Directive | undefined {
  const common = { rule: 'lint-disable', family: 'lint' } as const;
  const [name, , isLine] = LINT.exec(body) ?? [];
  if (name) {
    const rules = withoutReason(body.slice(name.length));
    // A sentence that merely starts with the word.
    if (!isBlock && !isLine && !RULE_LIST.test(rules)) return undefined;
    return { ...common, name, reach: isLine ? 1 : WHOLE_FILE, targets: listOf(rules), isMildInTests: Boolean(isLine) };
  }
  const [other, , isWide, tslint, isTslintLine] = OTHER_LINT.exec(body) ?? [];
  if (!other) return undefined;
  const targets = listOf(
    body
      .slice(other.length)
      .replace(/^:/, '')
      .split(/:|\s--\s/)[0] ?? '',
  );
  const reach = isWide || (tslint && !isTslintLine) ? WHOLE_FILE : 1;
  return { ...common, name: other, reach, targets, isMildInTests: reach === 1 };
}

function coverageDirective(body: string): Directive | undefined {
  const [stryker, isLine, mutators = ''] = STRYKER.exec(body) ?? [];
  if (stryker) {
    const targets = listOf(mutators.toLowerCase()).filter((name) => name !== 'all');
    return {
      rule: 'coverage-ignore',
      name: 'Stryker disable',
      family: 'Stryker',
      reach: isLine ? 1 : WHOLE_FILE,
      targets,
    };
  }
  const [name, , what, , nodeWhat, lines = '1'] = COVERAGE.exec(body) ?? [];
  if (!name) return undefined;
  // More lines reach further, but never as far as a region.
  const reach = /file|start|disable/.test(what ?? nodeWhat ?? '')
    ? WHOLE_FILE
    : REGION - 1 / Math.max(1, Number(lines));
  return { rule: 'coverage-ignore', name: name.replace(/\s+/g, ' '), family: 'coverage', reach, targets: [] };
}

/** ESLint's comments that set rules or declare globals. Raising a rule to an error is free. */
function inlineConfig(text: string): Directive[] {
  const [, label, rest = ''] = /^(eslint|globals?|exported)\s([^]*)$/.exec(withoutReason(text)) ?? [];
  if (!label) return [];
  const common = { rule: 'lint-disable', reach: WHOLE_FILE } as const;
  if (label !== 'eslint') {
    const names = rest.replace(/\s*:\s*\w+/g, '').trim();
    return RULE_LIST.test(names)
      ? [{ ...common, name: label, family: label, targets: listOf(names), isMild: true }]
      : [];
  }
  const settings = rest.matchAll(
    /(?<![\w@/-])([\w@/-]+)["']?\s*:\s*(?:\[\s*["']?(\w+)["']?\s*(,[^\]]*)?|["']?(off|warn|0|1)\b)/gi,
  );
  return [...settings].flatMap(([, rule = '', listed, options, plain]): Directive[] => {
    const isError = /^(?:error|2)$/i.test(plain ?? listed ?? '');
    if (isError && !options) return [];
    const target = isError ? `${rule}${options?.replace(/[\s"']/g, '')}` : rule;
    return [{ ...common, name: `eslint ${rule}: …`, family: 'lint', targets: [target] }];
  });
}
