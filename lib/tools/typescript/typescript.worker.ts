// Drives TypeScript up to version 6 through its API. Unlike tsc, this goes on after a syntax or configuration error,
// and reads referenced projects from their sources, as an editor does, so that nothing has to be emitted.
import fs from 'node:fs';
import module from 'node:module';
import v8 from 'node:v8';
import type TS from 'typescript';
import { loadVueCompiler } from '../vue-tsc/load-compiler.js';
import { nextBuilder, saveBuilder, type Builder } from './builder.js';
import { errorsIn } from './diagnostics.js';
import { isAtLeast, Programs } from './programs.js';
import type { CompilerAnswer, CompilerRequest } from './protocol.js';
import { isInstalled, SourceFiles } from './source-files.js';

/** Saving blocks this process, so it waits until the edits have paused. */
const QUIET_MS = 15_000;
const MAX_HELD = 12;
const MAX_HEAP_SHARE = 0.4;

interface Project {
  programs: Programs;
  builder?: Builder;
}

/** By the path of their build info, the least recently used first. */
const held = new Map<string, Project>();
let compiler: typeof TS | undefined;
let installedFiles: SourceFiles | undefined;
let saving: NodeJS.Timeout | undefined;

export function check(request: CompilerRequest): CompilerAnswer {
  try {
    return checkOnce(request);
  } catch (error) {
    if (!request.buildInfo || !fs.existsSync(request.buildInfo)) throw error;
    // The saved state may be damaged.
    fs.rmSync(request.buildInfo, { recursive: true });
    return checkOnce(request);
  }
}

function checkOnce(request: CompilerRequest): CompilerAnswer {
  const { only, buildInfo = '', holds, savesLater } = request;
  const ts = (compiler ??= load(request));
  installedFiles ??= new SourceFiles(ts);
  const project = held.get(buildInfo) ?? { programs: new Programs(ts, installedFiles) };
  const wasHeld = held.delete(buildInfo);
  if (!wasHeld) makeRoom();
  const { program, host } = project.programs.next(request);
  const builder = buildInfo ? nextBuilder(ts, program, host, project.builder) : undefined;
  const chosen = only?.flatMap((file) => program.getSourceFile(file) ?? []);
  // Asked about one file, the builder answers from its saved state, so what has changed must be struck from it first.
  if (only) while (builder?.getSemanticDiagnosticsOfNextAffectedFile(undefined, () => true));
  const complaints = errorsIn(ts, diagnose(ts, builder ?? program, chosen));

  if (builder && holds) held.set(buildInfo, { ...project, builder });
  if (builder && !(holds && savesLater)) saveBuilder(builder, buildInfo);
  clearTimeout(saving);
  saving = setTimeout(() => [...held.keys()].forEach(save), QUIET_MS);
  return { files: checkedFiles(program, chosen), complaints };
}

function load({ packageDir, isVue }: CompilerRequest): typeof TS {
  return isVue ? loadVueCompiler(packageDir) : (module.createRequire(import.meta.url)(packageDir) as typeof TS);
}

function diagnose(
  ts: typeof TS,
  source: TS.Program | Builder,
  chosen: readonly TS.SourceFile[] | undefined,
): TS.Diagnostic[] {
  const { declaration, composite, noEmit } = source.getCompilerOptions();
  // Older versions find these errors only by emitting.
  const declares = (declaration || composite) && (!noEmit || isAtLeast(ts, 5.6));
  return [
    ...source.getConfigFileParsingDiagnostics(),
    ...source.getOptionsDiagnostics(),
    ...source.getGlobalDiagnostics(),
    ...(chosen ?? [undefined]).flatMap((file) => [
      ...source.getSyntacticDiagnostics(file),
      ...source.getSemanticDiagnostics(file),
      ...(declares ? source.getDeclarationDiagnostics(file) : []),
    ]),
  ];
}

/** The sources of a referenced project are only read. */
function checkedFiles(
  program: TS.Program & { isSourceOfProjectReferenceRedirect?(file: string): boolean },
  chosen: readonly TS.SourceFile[] = program.getSourceFiles(),
): string[] {
  const names = chosen.map(({ fileName }) => fileName);
  return names.filter((name) => !isInstalled(name) && !program.isSourceOfProjectReferenceRedirect?.(name));
}

function makeRoom(): void {
  const { used_heap_size: used, heap_size_limit: limit } = v8.getHeapStatistics();
  const keys = [...held.keys()];
  for (const key of used > limit * MAX_HEAP_SHARE ? keys : keys.slice(0, 1 - MAX_HELD)) {
    save(key);
    held.delete(key);
  }
}

/** The builder writes nothing if it has learnt nothing since it last did. */
function save(buildInfo: string): void {
  const builder = held.get(buildInfo)?.builder;
  if (builder) saveBuilder(builder, buildInfo);
}
