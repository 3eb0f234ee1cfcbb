import path from 'node:path';
import { folderOf, isWithin } from '../../basics/repository-paths.js';
import { declaresDependency, findInstalled, requireInstalled } from '../../project/installed-package.js';
import { callsOf } from '../../project/script-commands.js';
import { isUninstalledAside } from '../../project/uninstalled-aside.js';
import type { Manifest } from '../../source/types.js';
import type { StepContext } from '../../step-context.js';
import { apiCompiler } from './api-compiler.js';
import { CliCompiler } from './cli-compiler.js';
import type { TsProject } from './detect.js';
import type { Compiler } from './protocol.js';

/** Each project's own TypeScript, started once for each installation. */
export class Compilers {
  private readonly byDir = new Map<string, Compiler>();

  constructor(private readonly context: StepContext) {}

  /** Undefined for an uninstalled example, and where TypeScript is neither installed nor asked for. */
  async for({ config }: TsProject): Promise<Compiler | undefined> {
    const { context } = this;
    const owner = (await context.tree.packages()).ownerOf(config);
    if (owner && (await isUninstalledAside(context, owner.dir))) return undefined;
    const from = path.join(await context.tree.checkout(), folderOf(config));
    const isDeclared = (await context.tree.packages()).all.some(
      ({ dir, manifest }) => isWithin(dir, config) && asksForTypeScript(manifest),
    );
    const installed = isDeclared
      ? requireInstalled('typescript', from, folderOf(config))
      : findInstalled('typescript', from);
    if (!installed) return undefined;
    const { dir, major } = installed;
    const compiler =
      this.byDir.get(dir) ?? (major >= 7 ? new CliCompiler(context, dir) : await apiCompiler(context, dir));
    this.byDir.set(dir, compiler);
    return compiler;
  }

  close(): void {
    for (const compiler of this.byDir.values()) compiler.close();
  }
}

function asksForTypeScript(manifest: Manifest): boolean {
  const scripts = manifest.scripts ?? {};
  const runsTsc = (name: string): boolean => callsOf('tsc', scripts, name).length > 0;
  return declaresDependency(manifest, 'typescript') || Object.keys(scripts).some(runsTsc);
}
