import path from 'node:path';
import type TS from 'typescript';
import { hash } from '../../basics/hash.js';
import type { CompilerRequest } from './protocol.js';
import { isInstalledDeclaration, Lookups, parseSettings, SourceFiles } from './source-files.js';

const PATH_OPTIONS = ['baseUrl', 'rootDir', 'rootDirs', 'typeRoots', 'outDir', 'outFile', 'declarationDir'];

type DiskAccess = Pick<TS.CompilerHost, 'fileExists' | 'directoryExists' | 'getDirectories' | 'realpath' | 'readFile'>;

/** The programs of one tsconfig, each made from what is still true of the one before. */
export class Programs {
  private readonly own: SourceFiles;
  private last: { program: TS.Program; settings: string; lookups: Lookups; disk: DiskAccess } | undefined;

  /** Every project reads the same `installed` declarations, and parsing them is much of the work. */
  constructor(
    private readonly ts: typeof TS,
    private readonly installed: SourceFiles,
  ) {
    this.own = new SourceFiles(ts);
  }

  next(request: CompilerRequest): { program: TS.Program; host: TS.CompilerHost } {
    const { ts } = this;
    const { fileNames: rootNames, options: read, projectReferences, errors } = this.readConfig(request);
    const last = canHoldPrograms(ts) && this.last?.lookups.stillHold() ? this.last : undefined;
    // Vue's compiler keeps its generated code and resolved imports while the options look the same.
    const former = last?.program.getCompilerOptions();
    const settings = JSON.stringify([read, (read.configFile as TS.SourceFile | undefined)?.text]);
    const options = former && last?.settings === settings ? former : Object.assign(read, { generation: [] });
    const lookups = last?.lookups ?? new Lookups();
    const disk = last?.disk ?? {
      fileExists: lookups.remembering(ts.sys.fileExists),
      directoryExists: lookups.remembering(ts.sys.directoryExists),
      getDirectories: lookups.remembering(ts.sys.getDirectories),
      realpath: ts.sys.realpath && lookups.remembering(ts.sys.realpath),
      readFile: lookups.remembering(ts.sys.readFile),
    };
    const host = {
      ...ts.createCompilerHost(options),
      ...disk,
      getSourceFile: this.sourceReader(options),
      getCurrentDirectory: () => request.cwd,
      createHash: hash,
      useSourceOfProjectReferenceRedirect: () => true,
      // What tsc itself uses from version 5.3: comments are parsed only where they can cause an error.
      jsDocParsingMode: (ts.JSDocParsingMode as typeof TS.JSDocParsingMode | undefined)?.ParseForTypeErrors,
    };
    const from = { oldProgram: last?.program, configFileParsingDiagnostics: errors };
    const program = ts.createProgram({ rootNames, options, projectReferences, host, ...from });
    this.last = { program, settings, lookups, disk };
    return { program, host };
  }

  private readConfig({ cwd, config, flags, buildInfo }: CompilerRequest): TS.ParsedCommandLine {
    const { ts } = this;
    const given = ts.parseCommandLine(flags);
    for (const name of PATH_OPTIONS) {
      const value = given.options[name] as string | string[] | undefined;
      const resolve = (file: string): string => path.resolve(cwd, file).replaceAll('\\', '/');
      if (value) given.options[name] = Array.isArray(value) ? value.map(resolve) : resolve(value);
    }
    const parsed = ts.getParsedCommandLineOfConfigFile(config, given.options, {
      ...ts.sys,
      onUnRecoverableConfigFileDiagnostic({ messageText }) {
        throw new Error(ts.flattenDiagnosticMessageText(messageText, ' '));
      },
    });
    const [misuse] = given.errors;
    if (misuse || !parsed) throw new Error(ts.flattenDiagnosticMessageText(misuse?.messageText, ' '));
    // Changed in place, because a copy would lose the hidden link to the tsconfig's text.
    if (buildInfo) Object.assign(parsed.options, { incremental: true, tsBuildInfoFile: buildInfo });
    if (given.options.noEmit) delete parsed.options.emitDeclarationOnly;
    return { ...parsed, errors: [...ts.getConfigFileParsingDiagnostics(parsed)] };
  }

  private sourceReader(options: TS.CompilerOptions): TS.CompilerHost['getSourceFile'] {
    const { getSourceFile } = this.ts.createCompilerHost(options);
    const settings = parseSettings(this.ts, options);
    return (name, format, onError, isNewNeeded) => {
      const parse = (): TS.SourceFile | undefined => getSourceFile(name, format, onError);
      const variant = typeof format === 'object' ? `${format.languageVersion} ${format.impliedNodeFormat}` : format;
      const files = isInstalledDeclaration(name) ? this.installed : this.own;
      return isNewNeeded ? parse() : files.get(name, `${settings} ${variant}`, parse);
    };
  }
}

/** Before 5.3, resolved imports were stored on the files, where the next program overwrites them. */
export function canHoldPrograms(ts: typeof TS): boolean {
  return isAtLeast(ts, 5.3);
}

/** The minor version never has two digits. */
export function isAtLeast(ts: typeof TS, version: number): boolean {
  return Number(ts.versionMajorMinor) >= version;
}
