import { posix } from 'node:path';
import type { Node } from 'oxc-parser';
import {
  append,
  ifWithinLimits,
  isFunction,
  keyOf,
  testModel,
  unwrap,
  type Block,
  type TestModel,
} from '../../../lib/internal.js';
import { fileKind, walk, type ParsedSource, type Snapshot } from '../../../lib/step-api.js';

/** A file of tests or helpers, linked to the helper files that it imports. */
export interface Module {
  readonly source: ParsedSource;
  readonly model: TestModel;
  /** By specifier. */
  readonly helpers: Map<string, Module>;
  readonly exported: ReadonlyMap<string, Node>;
  /** Variables whose first value is not their only one. */
  readonly reassigned: ReadonlySet<string>;
  /** What set-up hooks give to the variables that nothing else assigns. */
  readonly setUp: ReadonlyMap<string, readonly { hook: Block; value: Node }[]>;
  /** The matchers that it defines with `expect.extend`. */
  readonly matchers: ReadonlySet<string | undefined>;
  /** The calls of each plain name, each as the path from the program down to it. */
  readonly calls: ReadonlyMap<string, readonly (readonly Node[])[]>;
}

const BUILDS_A_VALUE = /^(?:Call|New|Await)Expression$/;
const EXTENSIONS = ['.ts', '.js', '.tsx', '.jsx', '.mts', '.mjs', '.cts', '.cjs'];

/** The paths that a specifier may stand for. An alias is matched by its tail against the `known` paths. */
export function candidatePaths(from: string, specifier: string, known: readonly string[]): string[] {
  const isRelative = specifier.startsWith('.');
  const path = isRelative ? posix.join(posix.dirname(from), specifier) : specifier.replace(/^(?:[@~#$][\w-]*\/|#)/, '');
  const stem = path.replace(/\.[cm]?[jt]sx?$|\/$/, '');
  const spellings = [path, ...EXTENSIONS.flatMap((end) => [stem + end, posix.join(stem, `index${end}`)])];
  if (isRelative) return spellings;
  if (!/[/#]/.test(specifier)) return [];
  return known.filter((file) => file.includes(stem) && spellings.some((tail) => `/${file}`.endsWith(`/${tail}`)));
}

export function textOf(node: Node | null | undefined, { source }: Pick<Module, 'source'>): string {
  return node ? source.text.slice(node.start, node.end) : '';
}

export function isTestCode(path: string): boolean {
  return fileKind(path).startsWith('test');
}

/** Loads the modules of one side of a change, each once. */
export class Modules {
  private readonly loaded = new Map<string, Module | undefined>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly changedPaths: readonly string[],
  ) {}

  /** Undefined if the file is missing, too large or does not parse. */
  async load(path: string): Promise<Module | undefined> {
    if (this.loaded.has(path)) return this.loaded.get(path);
    const source = await ifWithinLimits(this.snapshot.parse(path));
    const module = source?.errors.length === 0 ? describe(source) : undefined;
    this.loaded.set(path, module);
    if (!module) return undefined;
    const files = await this.snapshot.files();
    for (const specifier of new Set([...module.model.imports.values()].map((origin) => origin.specifier))) {
      const target = candidatePaths(path, specifier, this.changedPaths).find((candidate) => files.has(candidate));
      const isHelper = target && (isTestCode(target) || /test|assert|helper/i.test(posix.basename(target)));
      const helper = isHelper ? await this.load(target) : undefined;
      if (helper && (isTestCode(helper.source.path) || helper.model.assertions.length > 0))
        module.helpers.set(specifier, helper);
    }
    return module;
  }
}

function describe(source: ParsedSource): Module {
  const model = testModel(source);
  const exported = new Map<string, Node>();
  const reassigned = new Set<string>();
  const setUp = new Map<string, { hook: Block; value: Node }[]>();
  const matchers = new Set<string | undefined>();
  const calls = new Map<string, Node[][]>();
  const hooks = new Map<Node | undefined, Block>(model.hooks.map((hook) => [hook.body, hook]));
  const codeOf = ({ start, end }: Node): string => source.text.slice(start, end);

  const assign = (name: string, value: Node, ancestors: readonly Node[]): void => {
    const hook = hooks.get(ancestors.findLast(isFunction));
    if (hook?.title.startsWith('before') && BUILDS_A_VALUE.test(value.type)) append(setUp, name, { hook, value });
    else reassigned.add(name);
  };
  walk(source.program, (node, ancestors) => {
    if (node.type === 'ExportDefaultDeclaration') exported.set('default', node.declaration);
    else if (node.type === 'UpdateExpression') reassigned.add(codeOf(node.argument));
    else if (node.type === 'AssignmentExpression') {
      const [isExport, name = 'default'] = /^(?:module\.)?exports(?:\.(\w+))?$/.exec(codeOf(node.left)) ?? [];
      if (isExport) exported.set(name, node.right);
      else if (node.left.type === 'Identifier') assign(node.left.name, unwrap(node.right), ancestors);
    } else if (node.type === 'CallExpression') {
      const { callee, arguments: values } = node;
      if (callee.type === 'Identifier' && isFunction(model.valueOf(callee.name, callee))) {
        append(calls, callee.name, [...ancestors, node]);
      } else if (values[0]?.type === 'ObjectExpression' && codeOf(callee) === 'expect.extend') {
        for (const property of values[0].properties) matchers.add(keyOf(property));
      }
    }
  });
  return { source, model, helpers: new Map(), exported, reassigned, setUp, matchers, calls };
}
