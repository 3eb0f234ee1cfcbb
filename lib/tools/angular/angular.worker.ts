// Drives Angular's compiler through its API. ngc looks at no template while any script has a type error, old or new.
import module from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type TS from 'typescript';
import { errorsIn } from '../typescript/diagnostics.js';
import type { CompilerAnswer, CompilerRequest } from '../typescript/protocol.js';
import { isInstalledDeclaration, parseSettings, SourceFiles } from '../typescript/source-files.js';

const KINDS = ['TsOption', 'NgOption', 'TsSyntactic', 'TsSemantic', 'NgStructural', 'NgSemantic'] as const;

type Program = Record<`get${(typeof KINDS)[number]}Diagnostics`, () => TS.Diagnostic[]> & {
  getTsProgram(): TS.Program;
};

interface Configuration {
  rootNames: string[];
  options: TS.CompilerOptions;
  errors: TS.Diagnostic[];
}

interface Compiler {
  readConfiguration(config: string, options: TS.CompilerOptions): Configuration;
  createCompilerHost(settings: Configuration): TS.CompilerHost;
  createProgram(settings: Configuration & { host: TS.CompilerHost }): Program;
}

let installedFiles: SourceFiles | undefined;

export async function check({ packageDir, config, flags }: CompilerRequest): Promise<CompilerAnswer> {
  const require = module.createRequire(path.join(packageDir, 'package.json'));
  const ts = require('typescript') as typeof TS;
  const ng = (await import(pathToFileURL(require.resolve('@angular/compiler-cli')).href)) as Compiler;
  const configuration = ng.readConfiguration(config, ts.parseCommandLine(flags).options);
  const host = ng.createCompilerHost(configuration);
  // Scripts, templates and styles are all read through this.
  const files = new Set<string>();
  const readFile = host.readFile.bind(host);
  host.readFile = (file) => readFile((files.add(file), file));
  const settings = parseSettings(ts, configuration.options);
  const parse = host.getSourceFile.bind(host);
  const cache = (installedFiles ??= new SourceFiles(ts));
  host.getSourceFile = (name, ...rest) =>
    isInstalledDeclaration(name) ? cache.get(name, settings, () => parse(name, ...rest)) : parse(name, ...rest);
  const program = ng.createProgram({ ...configuration, host });
  const diagnostics = [...configuration.errors, ...KINDS.flatMap((kind) => program[`get${kind}Diagnostics`]())];
  const complaints = errorsIn(ts, diagnostics).map(({ rule, file, ...rest }) => ({
    ...rest,
    // Angular's own codes are negative, and a template that is built from strings gets a file name of its own.
    rule: rule.replace(/^TS-99/, 'NG'),
    file: file?.replace(/ \(\w+ template\)$/, ''),
  }));
  return { files: [...files].filter((file) => !file.endsWith('.json') && ts.sys.fileExists(file)), complaints };
}
