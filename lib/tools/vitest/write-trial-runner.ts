import fs from 'node:fs';
import path from 'node:path';

export interface TrialSetup {
  channel: string;
  probeModule: string;
}

/**
 * Writes the module for vitest's `runner` option, and returns its path. It lies in the project, so that it extends the
 * project's own vitest, or `own` if the project has a runner already.
 */
export function writeTrialRunner(
  { channel, probeModule }: TrialSetup,
  vitestDir: string,
  own: string | undefined,
  number: number,
): string {
  const { version } = JSON.parse(fs.readFileSync(path.join(vitestDir, 'package.json'), 'utf8')) as { version: string };
  const builtIn = /^(?:[0-3]|4\.0)\./.test(version)
    ? "import { VitestTestRunner as Base } from 'vitest/runners';"
    : "import { TestRunner as Base } from 'vitest';";
  const lines = [
    own ? `import Base from ${JSON.stringify(own)};` : builtIn,
    `const load = process.getBuiltinModule('module').createRequire(${JSON.stringify(probeModule)});`,
    `export default load(${JSON.stringify(probeModule)}).withTrials(Base, ${JSON.stringify(channel)}, globalThis);`,
  ];
  const file = path.resolve(`.verify-runner-${path.basename(channel)}-${number}.js`);
  fs.writeFileSync(file, lines.join('\n'));
  return file.replaceAll('\\', '/');
}
