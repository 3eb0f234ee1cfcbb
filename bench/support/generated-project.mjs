// A TypeScript project of any size in a real git repository, the same on every run.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const VERIFY = path.join(PACKAGE_ROOT, 'dist', 'bin', 'verify.js');
export const TOOLS = path.join(PACKAGE_ROOT, 'node_modules');
export const AREAS = 10;

/** Each area may use the two below it, through their index files. Area 0 owns knex, and area 1 may not use express. */
export const CONTEXTS = Object.fromEntries(
  Array.from({ length: AREAS }, (_, area) => [
    `area${area}`,
    {
      path: `src/area${area}/**`,
      dependsOn: [area - 1, area - 2].filter((other) => other >= 0).map((other) => `area${other}`),
      public: [`src/area${area}/index.ts`],
      ...(area === 0 && { ownsPackages: ['knex'] }),
      ...(area === 1 && { forbidPackages: ['express'] }),
    },
  ]),
);

export const modulePath = (area, index) => `src/area${area}/part${Math.floor(index / 50)}/module${index}.ts`;

export function importOf(from, target) {
  const relative = path.posix.relative(path.posix.dirname(from), target).replace(/\.ts$/, '');
  return relative.startsWith('.') ? relative : `./${relative}`;
}

/** About 30 lines and up to four imports. Modules import only lower numbers, so there is no cycle. */
function moduleText(area, index) {
  const file = modulePath(area, index);
  const lower = [...new Set([index - 1, index >> 1, index >> 3])].filter((other) => other >= 0 && other < index);
  const imports = lower.map((other) => `import { step${other} } from '${importOf(file, modulePath(area, other))}';`);
  const calls = lower.map((other) => `step${other}`);
  if (area > 0) {
    imports.push(`import { run as below } from '../../area${area - 1}';`);
    calls.push('below');
  }
  const branches = Array.from(
    { length: 8 },
    (_, at) => `  if (value === ${at}) {\n    total += value * ${index + at};\n  }`,
  );
  const body = `  let total = 0;\n${branches.join('\n')}\n  return ${['total', ...calls.map((call) => `${call}(value)`)].join(' + ')};`;
  return `${imports.join('\n')}\n\nexport function step${index}(value: number): number {\n${body}\n}\n`;
}

export class GeneratedProject {
  /** `size` counts source files. `extra` adds files to the first commit. */
  constructor(size, extra = {}) {
    this.scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'verify-bench-')));
    this.dir = path.join(this.scratch, 'project');
    this.modulesPerArea = Math.max(Math.round(size / AREAS) - 1, 5);
    fs.mkdirSync(path.join(this.scratch, 'temp'));
    // Private copies then go away with the project.
    const temp = path.join(this.scratch, 'temp');
    this.env = { ...process.env, TMPDIR: temp, TEMP: temp };
    process.on('exit', () => fs.rmSync(this.scratch, { recursive: true, force: true }));

    const last = this.modulesPerArea - 1;
    for (let area = 0; area < AREAS; area++) {
      const index = `src/area${area}/index.ts`;
      this.write({ [index]: `export { step${last} as run } from '${importOf(index, modulePath(area, last))}';\n` });
      for (let at = 0; at <= last; at++) this.write({ [modulePath(area, at)]: moduleText(area, at) });
    }
    this.write({
      '.gitignore': 'node_modules\n',
      'README.md': '# Generated\n',
      'package.json': JSON.stringify({ name: 'generated', private: true, main: `src/area${AREAS - 1}/index.ts` }),
      'verify.config.json': JSON.stringify({ boundaries: { contexts: CONTEXTS } }),
      ...extra,
    });
    this.git('init', '-q', '-b', 'main');
    this.git('config', 'gc.auto', '0');
    this.commit();
    this.git('repack', '-adq');
  }

  write(files) {
    for (const [file, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.dir, file)), { recursive: true });
      fs.writeFileSync(path.join(this.dir, file), text);
    }
  }

  read(file) {
    return fs.readFileSync(path.join(this.dir, file), 'utf8');
  }

  git(...args) {
    const settings = ['user.name=Bench', 'user.email=bench@example.com', 'commit.gpgsign=false'];
    execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd: this.dir });
  }

  commit() {
    this.git('add', '-A');
    this.git('commit', '-q', '--no-verify', '-m', 'generated');
  }
}
