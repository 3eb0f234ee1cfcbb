// The compiler's incremental state. Each part of it that the public types leave out is optional here.
import fs from 'node:fs';
import type TS from 'typescript';
import { hash } from '../../basics/hash.js';
import { canHoldPrograms } from './programs.js';
import { isInstalled } from './source-files.js';

/** After a wider edit, most of the project is checked again anyway. */
const MAX_EDITED_FILES = 20;

interface FileInfo {
  version: string;
  signature?: string;
}

interface State {
  fileInfos: Map<string, FileInfo>;
}

export type Builder = TS.EmitAndSemanticDiagnosticsBuilderProgram & {
  state?: State;
  getState?(): State;
  emitBuildInfo?(write: TS.WriteFileCallback): unknown;
};

type Resolved = (resolution: TS.ResolvedModuleWithFailedLookupLocations, name: string) => void;
type Program = TS.Program & { forEachResolvedModule?(visit: Resolved, file: TS.SourceFile): void };
type UpdateShape = (...args: [State, TS.Program, TS.SourceFile, undefined, TS.CompilerHost, false]) => unknown;

const textHashes = new WeakMap<TS.SourceFile, string>();

export function nextBuilder(ts: typeof TS, program: Program, host: TS.CompilerHost, held?: Builder): Builder {
  if (held && canHoldPrograms(ts)) recordShapes(ts, held, program, host);
  for (const file of program.getSourceFiles()) Object.assign(file, { version: versionOf(program, file) });
  // The saved state is not among the files that imports depend on.
  const previous = held ?? ts.readBuilderProgram(program.getCompilerOptions(), { ...host, readFile: ts.sys.readFile });
  const errors = program.getConfigFileParsingDiagnostics();
  return ts.createEmitAndSemanticDiagnosticsBuilderProgram(program, host, previous, errors);
}

/** A failure costs only time. */
export function saveBuilder(builder: Builder, buildInfo: string): void {
  try {
    builder.emitBuildInfo?.((_name, text) => {
      fs.writeFileSync(`${buildInfo}.${process.pid}`, text);
      fs.renameSync(`${buildInfo}.${process.pid}`, buildInfo);
    });
  } catch {
    // The folder has been cleaned away.
  }
}

/** By itself, the builder misses that an import of untyped JavaScript has been broken or mended. */
function versionOf(program: Program, file: TS.SourceFile): string {
  const text = textHashes.get(file) ?? hash(file.text);
  textHashes.set(file, text);
  const unresolved: string[] = [];
  const note: Resolved = ({ resolvedModule }, name) => void (resolvedModule || unresolved.push(name));
  if (!isInstalled(file.fileName)) program.forEachResolvedModule?.(note, file);
  return unresolved.length === 0 ? text : hash(text, unresolved);
}

/**
 * To save time, the builder lets a file's text stand for its shape (its declarations) until it is edited. So the first
 * edit seems to change the shape, and all that imports the file is checked again. The old program knows better.
 */
function recordShapes(ts: typeof TS, held: Builder, program: TS.Program, host: TS.CompilerHost): void {
  const update = (ts as { BuilderState?: { updateShapeSignature?: UpdateShape } }).BuilderState?.updateShapeSignature;
  const old = held.getProgram();
  const isEdited = (file: TS.SourceFile): boolean => (program.getSourceFile(file.fileName) ?? file) !== file;
  const edited = old.getSourceFiles().filter((file) => !file.isDeclarationFile && isEdited(file));
  for (const file of edited.length > MAX_EDITED_FILES ? [] : edited) {
    const { resolvedPath = '' } = file as { resolvedPath?: string };
    const info = (held.state ?? held.getState?.())?.fileInfos.get(resolvedPath);
    if (!info || info.signature !== info.version) continue;
    update?.({ fileInfos: new Map([[resolvedPath, info]]) }, old, file, undefined, host, false);
  }
}
