import { renamer } from '../../lib/internal.js';
import type { StepContext } from '../../lib/step-api.js';
import type { Usage } from './usage.js';

/** Files that may have lost a user, with the names that they may have lost it for; `*` stands for all. */
export class Suspects {
  readonly names = new Map<string, Set<string>>();
  private readonly pathNow: (basePath: string) => string;

  constructor(
    context: StepContext,
    private readonly before: Usage,
    private readonly after: Usage,
  ) {
    this.pathNow = renamer(context);
  }

  add(file: string, name: string): void {
    this.names.set(file, (this.names.get(file) ?? new Set<string>()).add(name));
  }

  /** What a file of the base imported and no longer does. A file that is gone or dead imports nothing. */
  addDropped(basePath: string, isGone: boolean): void {
    const imports = isGone ? [] : this.after.graph.importsOf(this.pathNow(basePath));
    const kept = new Set(
      imports.flatMap(({ target, kind, names }) => ['', ...names].map((name) => `${kind} ${name} ${target}`)),
    );
    for (const { target, kind, names } of this.before.graph.importsOf(basePath)) {
      if (target === undefined) continue;
      const file = this.pathNow(target);
      for (const name of ['', ...names]) if (!kept.has(`${kind} ${name} ${file}`)) this.add(file, name);
    }
  }

  /** A name that is no longer taken from a barrel may be unused where it comes from. */
  async followReExports(): Promise<void> {
    const pending = [...this.names].flatMap(([file, names]) => [...names].map((name) => ({ file, name })));
    for (const { file, name } of pending) {
      if (name === '' || !this.after.graph.importsOf(file).some(({ kind }) => kind === 're-export')) continue;
      for (const { name: alias, origin, source } of (await this.after.exportsOf(file)) ?? []) {
        if (source === undefined || !origin || (alias !== name && alias !== '*' && name !== '*')) continue;
        const next = alias === '*' ? name : origin.name;
        if (this.names.get(source)?.has(next)) continue;
        this.add(source, next);
        pending.push({ file: source, name: next });
      }
    }
  }
}
