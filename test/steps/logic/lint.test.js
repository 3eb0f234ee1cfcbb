import fc from 'fast-check';
import { parseSource } from '../../../lib/source/parse-source.ts';
import { moduleSurface } from '../../../lib/tools/linting/module-surface.ts';
import { readFlags } from '../../../lib/tools/linting/read-flags.ts';

async function showsOutside(file, before, after) {
  return moduleSurface(await parseSource(file, before)) !== moduleSurface(await parseSource(file, after));
}

test.each([
  ['under a written return type', 'a.ts', 'export const f = (): number => 1;', 'export const f = (): number => 2;'],
  ['in a function that returns nothing', 'a.ts', 'export function f() { a(); }', 'export function f() { b(); }'],
  ['to the name of a parameter', 'a.ts', 'const f = (a: 1) => a;', 'const f = (b: 1) => b;'],
  ['inside JSX', 'a.tsx', 'export const F = () => <p>a</p>;', 'export const F = () => <b>c</b>;'],
  [
    'to the name of a local',
    'a.js',
    'function f() { const a = 1; return a.a; }',
    'function f() { const bb = 1; return bb.a; }',
  ],
])('an edit %s does not show outside its file', async (_, file, before, after) => {
  expect(await showsOutside(file, before, after)).toBe(false);
});

test.each([
  ['an inferred return type', 'a.ts', 'export function f() { return 1; }', 'export function f() { return g(); }'],
  ['a signature', 'a.ts', 'export function f(): void {}', 'export async function f(): Promise<void> {}'],
  [
    'a property named by a local',
    'a.js',
    'function f() { let a = 1; return { a }; }',
    'function f() { let b = 1; return { b }; }',
  ],
  [
    'what a constructor assigns',
    'a.ts',
    'class A { a; constructor() { this.a = 1; } }',
    "class A { a; constructor() { this.a = ''; } }",
  ],
  ['a deprecation', 'a.ts', 'export function f(): void {}', '/** @deprecated */ export function f(): void {}'],
])('an edit to %s does', async (_, file, before, after) => {
  expect(await showsOutside(file, before, after)).toBe(true);
});

test('every argument is read as a known flag or an operand, or else is objected to', () => {
  const known = { switches: 'quiet', valued: 'config', short: { c: 'config' } };
  const words = fc.array(
    fc.constantFrom('--quiet', '--quiet=false', '-c', '--config', '--config=a', '-x', '--other', 'src'),
  );
  fc.assert(
    fc.property(words, (args) => {
      const flags = readFlags(args, known);
      const understood = [...flags.without(), ...flags.operands];
      expect(understood.length === args.length).toBe(flags.objection === undefined);
      expect(flags.operands.filter((operand) => operand !== 'src')).toEqual([]);
    }),
    { seed: 1 },
  );
});
