import path from 'node:path';
import type TS from 'typescript';

/** The last argument, which `tsc --incremental` uses for the same purpose, overrides `noEmit` and `declaration`. */
type ForcedEmit = (...args: [...Parameters<TS.Program['emit']>, forceDeclarations: true]) => TS.EmitResult;

/** A program that has these texts, by absolute path, and shares all its other files with `old`. */
export function withTexts(
  ts: typeof TS,
  old: TS.Program,
  texts: ReadonlyMap<string, string>,
  jsDocParsingMode?: TS.JSDocParsingMode,
): TS.Program {
  const options = old.getCompilerOptions();
  const host = Object.assign(ts.createCompilerHost(options, true), { jsDocParsingMode });
  const parse = host.getSourceFile;
  host.getSourceFile = (name, version, ...rest) => {
    const text = texts.get(path.resolve(name));
    if (text !== undefined) return ts.createSourceFile(name, text, version, true);
    const known = old.getSourceFile(name) as
      (TS.SourceFile & { redirectInfo?: { unredirected: TS.SourceFile } }) | undefined;
    return known?.redirectInfo?.unredirected ?? known ?? parse(name, version, ...rest);
  };
  const [rootNames, projectReferences] = [old.getRootFileNames(), old.getProjectReferences()];
  return ts.createProgram({ rootNames, options, projectReferences, host, oldProgram: old });
}

/** All that other files can see of a file's types; undefined if the compiler cannot write that down. */
export function declarationsOf(program: TS.Program, file: string): string | undefined {
  const source = program.getSourceFile(file);
  if (!source || (program.getCompilerOptions().stripInternal && source.text.includes('@internal'))) return undefined;
  let written: string | undefined;
  const write = (name: string, text: string): void => void (written = name.endsWith('.map') ? written : text);
  try {
    const { diagnostics } = (program.emit as ForcedEmit)(source, write, undefined, true, undefined, true);
    // `removeComments` would hide a deprecation.
    return written === undefined || diagnostics.length > 0
      ? undefined
      : written + source.text.split('@deprecated').length;
  } catch {
    return undefined;
  }
}
