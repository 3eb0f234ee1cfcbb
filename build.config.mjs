// Bundling keeps start-up short: one file loads several times faster than the hundred it is made from.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { build } from 'rolldown';

const sources = ['cli', 'hooks', 'steps', 'lib']
  .flatMap((dir) => fs.readdirSync(dir, { recursive: true }).map((file) => path.join(dir, file)))
  .filter((file) => file.endsWith('.ts'))
  .sort();
const buildId = sources.reduce((hash, file) => hash.update(fs.readFileSync(file)), createHash('sha1')).digest('hex');

/** Each of these becomes one file with all that it imports, the earlier taking what they share. */
const HOT_PATHS = [
  { name: 'client', test: /commands[\\/]check\.ts/, priority: 3 },
  { name: 'pre-tool', test: /commands[\\/]hook\.ts|hooks[\\/]pre-tool\.ts/, priority: 2 },
  { name: 'cached-run', test: /check[\\/]answer-check\.ts/, priority: 1 },
];

/** These load with every run, and are made of many small files. */
const isBundled = (id, importer) =>
  id.startsWith('.') ||
  path.isAbsolute(id) ||
  /^(?:execa|simple-git)$/.test(id) ||
  (importer.includes('node_modules') && !isBuiltin(id));

const bundledPackages = new Set();
const notePackages = {
  name: 'note-packages',
  moduleParsed: ({ id }) => void bundledPackages.add(/^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0]),
};

/** Importing a built-in module loads all that its getters offer, which is a tenth of a short run. */
const plainBuiltIns = {
  name: 'plain-built-ins',
  renderChunk(code, { name }) {
    if (!['client', 'pre-tool', 'workers/vitest-trace'].includes(name)) return null;
    return code.replace(/^import (\w+|\{[^}]*\}) from ("node:[\w/]+");$/gm, (_, names, id) => {
      return `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${id});`;
    });
  },
};

/** By entry name: what the CommonJS command loads on demand, which it takes from the ES modules. */
const onDemand = {};
const clientOnly = {
  name: 'client-only',
  async resolveId(specifier, importer, { kind }) {
    if (kind !== 'dynamic-import') return null;
    const { id } = await this.resolve(specifier, importer);
    if (HOT_PATHS[0].test.test(id)) return null;
    const name = `chunks/${path.relative('.', id).replace(/\.ts$/, '').replaceAll(path.sep, '-')}`;
    onDemand[name] = id;
    return { id: `../${name}.js`, external: 'absolute' };
  },
};

function bundle(input, output, plugins = [plainBuiltIns]) {
  return build({
    plugins: [notePackages, ...plugins],
    input,
    platform: 'node',
    external: (id, importer) => importer !== undefined && !isBundled(id, importer),
    // Otherwise a step that imports one name from lib/internal.ts would load all that it lists.
    treeshake: { moduleSideEffects: (id, isExternal) => !isExternal && id.includes('node_modules') },
    preserveEntrySignatures: 'allow-extension',
    transform: { target: 'node20.19', define: { BUILD_ID: JSON.stringify(buildId) } },
    output: { dir: 'dist', format: 'esm', comments: false, ...output },
  });
}

fs.rmSync('dist', { recursive: true, force: true });
// Starting Node's loader of ES modules takes a tenth of a cached run. Installed hooks name dist/verify.js, so it stays.
await bundle({ 'bin/verify': 'cli/bin.ts' }, { format: 'cjs', codeSplitting: false }, [clientOnly]);
fs.writeFileSync('dist/bin/package.json', '{ "type": "commonjs" }\n');
await Promise.all([
  bundle(
    { verify: 'cli/bin.ts', index: 'cli/index.ts', daemon: 'cli/daemon.ts', ...onDemand },
    { chunkFileNames: 'chunks/[name]-[hash].js', codeSplitting: { groups: HOT_PATHS } },
  ),
  bundle({ 'json-schema': 'lib/policy/config/schema.ts' }),
  // A file named NAME.worker.ts runs in another process, and becomes dist/workers/NAME.js.
  ...sources
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => bundle({ [`workers/${path.basename(file, '.worker.ts')}`]: file }, { codeSplitting: false })),
]);
for (const program of ['dist/verify.js', 'dist/bin/verify.js']) fs.chmodSync(program, 0o755);

// Their licences ask that the notice goes wherever the code does.
const notices = [...bundledPackages]
  .filter(Boolean)
  .sort()
  .map((dir) => {
    const { name, license } = JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8'));
    const file = fs.readdirSync(dir).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${file ? fs.readFileSync(path.join(dir, file), 'utf8') : license}`;
  });
fs.writeFileSync('dist/BUNDLED-LICENSES.txt', notices.join('\n\n'));

const { jsonSchema } = await import('./dist/json-schema.js');
fs.writeFileSync('dist/schema.json', `${JSON.stringify(jsonSchema(), null, 2)}\n`);
fs.rmSync('dist/json-schema.js');

if (process.argv.includes('--types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
  execFileSync(process.execPath, [tsc, ...flags, '--stripInternal'], { stdio: 'inherit' });
}
