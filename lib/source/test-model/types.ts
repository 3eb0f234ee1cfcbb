import type { ArrowFunctionExpression, CallExpression, Function as PlainFunction, Node } from 'oxc-parser';

export type FunctionNode = ArrowFunctionExpression | PlainFunction;

/** `conditional` is a skip that depends on a value: `skipIf(x)`, `{ skip: x }`, `x ? it : it.skip`, `if (x) t.skip()`. */
export type Modifier = 'skip' | 'conditional' | 'todo' | 'only' | 'failing';

/** A test, a suite or a set-up hook. */
export interface Block {
  readonly kind: 'test' | 'suite' | 'hook';
  /** The title's text, or its source code if it is computed. A hook's is its name. */
  readonly title: string;
  readonly node: CallExpression;
  /** Its callback, followed by name within the file. Undefined if there is none, or it comes from elsewhere. */
  readonly body: FunctionNode | undefined;
  /** The callback as written, which may be a name or a call of a wrapper. */
  readonly callback: Node | undefined;
  readonly parent: Block | undefined;
  readonly children: readonly Block[];
  /** Its own modifiers, each with the node that spells it. `hasModifier` also looks at enclosing suites. */
  readonly modifiers: ReadonlyMap<Modifier, Node>;
  /** The rows given to `each` or `for`. */
  readonly table: Node | undefined;
  /** From the program down to the parent of `node`. */
  readonly ancestors: readonly Node[];
  /** Those in its callback and in the file's functions that it uses, but not those of the blocks inside it. */
  readonly assertions: readonly Assertion[];
}

export interface Assertion {
  /**
   * - `expect`: jest, vitest and chai chains, and chai's `should`. `assert`: node:assert, chai, sinon and `t.assert`.
   * - `request`: supertest's `.expect()`. `type`: `expectTypeOf` and its kin. `count`: `expect.assertions`, `t.plan`.
   * - `helper`: a function from elsewhere whose name says that it asserts, such as `expectValid`.
   */
  readonly style: 'expect' | 'assert' | 'request' | 'type' | 'count' | 'helper';
  /** The whole chain. */
  readonly node: Node;
  /** The value under test. */
  readonly subject: Node | undefined;
  /** The property of `subject` that an earlier link of a chai chain has moved on to. */
  readonly property?: string;
  /** As written: `toBe`, `equal`, `strictEqual`, `ok`. Empty for an `expect(x)` with no matcher. */
  readonly matcher: string;
  /** The words before the matcher, such as `not`, `resolves` and `deep`. */
  readonly flags: readonly string[];
  /** The matcher's arguments. */
  readonly expected: readonly Node[];
  /** False when a matcher that must be called is only named, as in `expect(x).toBeTruthy;`. */
  readonly complete: boolean;
  /** From the program down to the parent of `node`. */
  readonly ancestors: readonly Node[];
}

/** Where an imported or required name comes from. `name` is `default` or `*` for the module itself. */
export interface Origin {
  readonly specifier: string;
  readonly name: string;
}

export interface TestModel {
  /** All of these are in source order, at any depth. */
  readonly tests: readonly Block[];
  readonly suites: readonly Block[];
  readonly hooks: readonly Block[];
  readonly assertions: readonly Assertion[];
  readonly imports: ReadonlyMap<string, Origin>;
  /** The function or initial value that a name has at a place in the file. */
  valueOf(name: string, at: Node): Node | undefined;
  /** A node and the file's functions that it uses, directly or not. */
  reach(node: Node): Node[];
  /** The assertions in `reach(node)`, less those of the blocks inside it. */
  assertionsIn(node: Node): Assertion[];
}
