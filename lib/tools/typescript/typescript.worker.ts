// Drives TypeScript up to version 6 through its API. Unlike tsc, this goes on after a syntax or configuration error,
// and reads referenced projects from their sources, as an editor does, so that nothing has to be emitted.
import fs from 'node:fs';
import module from 'node:module';
import path from 'node:path';
import type TS from 'typescript';
import { relativeTo, withoutCopyPath } from '../../basics/repository-paths.js';
import type { Problem } from '../../change/new-problems.js';
import type { Checked, CompilerRequest, Outline } from './protocol.js';

const installedFiles = new Map<string, TS.SourceFile | undefined>();

export function outline(request: CompilerRequest): Outline {
  const ts = load(request);
  const { fileNames, projectReferences = [] } = readConfig(ts, request);
  const relative = (file: string): string => relativeTo(request.copy, file);
  const references = projectReferences.map((reference) => ts.resolveProjectReferencePath(reference));
  return { files: fileNames.map(relative), references: references.map(relative) };
}

export function check(request: CompilerRequest): Checked {
  try {
    return checkOnce(request);
  } catch (error) {
    if (!request.buildInfo || !fs.existsSync(request.buildInfo)) throw error;
    // A killed run may have left half of it.
    fs.rmSync(request.buildInfo, { recursive: true });
    return checkOnce(request);
  }
}

function checkOnce(request: CompilerRequest): Checked {
  const { copy, only, buildInfo } = request;
  const ts = load(request);
  const config = readConfig(ts, request);
  const builder = createBuilder(ts, config, request);
  const program = builder.getProgram();
  const own = program.getSourceFiles().filter(({ fileName }) => isOwn(relativeTo(copy, fileName)));
  const chosen = only?.flatMap((file) => program.getSourceFile(path.resolve(copy, file)) ?? []);
  // Asked about one file, the builder answers from its saved state, so what has changed must be struck from it first.
  if (only) while (builder.getSemanticDiagnosticsOfNextAffectedFile(undefined, () => true));
  const declares = config.options.declaration || config.options.composite;
  const diagnostics = [
    ...builder.getConfigFileParsingDiagnostics(),
    ...builder.getOptionsDiagnostics(),
    ...builder.getGlobalDiagnostics(),
    ...(chosen ?? [undefined]).flatMap((file) => [
      ...builder.getSyntacticDiagnostics(file),
      ...builder.getSemanticDiagnostics(file),
      ...(declares ? builder.getDeclarationDiagnostics(file) : []),
    ]),
  ];
  const save: TS.WriteFileCallback = (file, text) => {
    if (buildInfo && path.resolve(file) === buildInfo) fs.writeFileSync(buildInfo, text);
  };
  // `emit` would check every file first. The method that only saves the state is not in the public types.
  if (only) (builder as { emitBuildInfo?(write: TS.WriteFileCallback): unknown }).emitBuildInfo?.(save);
  else builder.emit(undefined, save);
  const errors = diagnostics.filter(({ category }) => category === ts.DiagnosticCategory.Error);
  return {
    files: (chosen ?? own).map(({ fileName }) => relativeTo(copy, fileName)),
    problems: errors.map((diagnostic) => toProblem(ts, diagnostic, request)),
  };
}

function load({ typescriptDir }: CompilerRequest): typeof TS {
  return module.createRequire(import.meta.url)(typescriptDir) as typeof TS;
}

function readConfig(ts: typeof TS, { copy, config, flags }: CompilerRequest): TS.ParsedCommandLine {
  const parsed = ts.getParsedCommandLineOfConfigFile(path.join(copy, config), ts.parseCommandLine(flags).options, {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic({ messageText }) {
      throw new Error(ts.flattenDiagnosticMessageText(messageText, ' '));
    },
  });
  if (!parsed) throw new Error(`${config} cannot be read.`);
  return parsed;
}

function createBuilder(
  ts: typeof TS,
  config: TS.ParsedCommandLine,
  { copy, config: configPath, buildInfo }: CompilerRequest,
): TS.EmitAndSemanticDiagnosticsBuilderProgram {
  // Changed in place, because a copy would lose the hidden link to the tsconfig's text.
  const options = Object.assign(config.options, { noEmit: true, incremental: true, tsBuildInfoFile: buildInfo });
  delete options.emitDeclarationOnly;
  const host = Object.assign(ts.createIncrementalCompilerHost(options), {
    getCurrentDirectory: () => path.dirname(path.join(copy, configPath)),
    useSourceOfProjectReferenceRedirect: () => true,
    // What tsc itself uses from version 5.3: comments are parsed only where they can cause an error.
    jsDocParsingMode: (ts.JSDocParsingMode as typeof TS.JSDocParsingMode | undefined)?.ParseForTypeErrors,
  });
  shareInstalledFiles(host, options, copy);
  const { fileNames, projectReferences } = config;
  const previous = buildInfo ? ts.readBuilderProgram(options, host) : undefined;
  const errors = ts.getConfigFileParsingDiagnostics(config);
  return ts.createEmitAndSemanticDiagnosticsBuilderProgram(
    fileNames,
    options,
    host,
    previous,
    errors,
    projectReferences,
  );
}

/** Every project, in both copies, reads the same installed declarations, and parsing them is much of the work. */
function shareInstalledFiles(host: TS.CompilerHost, options: TS.CompilerOptions, copy: string): void {
  const read = host.getSourceFile.bind(host);
  const { target, module, moduleResolution, moduleDetection, jsx, strict, alwaysStrict } = options;
  const parsing = [target, module, moduleResolution, moduleDetection, jsx, strict, alwaysStrict];
  host.getSourceFile = (file, format, ...rest) => {
    if (!file.endsWith('.d.ts') || !relativeTo(copy, file).startsWith('../')) return read(file, format, ...rest);
    const key = JSON.stringify([file, format, parsing]);
    if (!installedFiles.has(key)) installedFiles.set(key, read(file, format, ...rest));
    return installedFiles.get(key);
  };
}

function isOwn(file: string): boolean {
  return !file.startsWith('../') && !file.includes('node_modules/');
}

function toProblem(ts: typeof TS, diagnostic: TS.Diagnostic, { copy, config }: CompilerRequest): Problem {
  const { file, start = 0, code, messageText } = diagnostic;
  const message = withoutCopyPath(copy, ts.flattenDiagnosticMessageText(messageText, ' ').replace(/\s+/g, ' '));
  if (!file) return { rule: `TS${code}`, message, file: config };
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  return { rule: `TS${code}`, message, file: relativeTo(copy, file.fileName), line: line + 1, column: character + 1 };
}
