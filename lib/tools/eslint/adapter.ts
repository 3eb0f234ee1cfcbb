import type { Linter } from '../linting/types.js';
import { detectEslint, ESLINT_CONFIG, hasConfig } from './detect.js';
import { readCall, startsEslint } from './read-call.js';

export const eslint: Linter = {
  name: 'eslint',
  title: 'ESLint',
  kind: 'lint',
  step: 'eslint',
  package: 'eslint',
  settings: new RegExp(`${ESLINT_CONFIG.source}|(?:^|/)(?:\\.eslintignore|(?:eslint-suppressions|angular)\\.json)$`),
  manifestKeys: ['eslintConfig', 'eslintIgnore'],
  recognises: startsEslint,

  /** Next's template has this script even for those who decline ESLint. It then only offers to install it. */
  async whyNotRun({ program, args, dir }, snapshot) {
    if (program !== 'next' || args.some((arg) => /^(?:-c|--config)\b/.test(arg))) return undefined;
    return (await hasConfig(snapshot, dir)) ? undefined : 'ESLint has no configuration there';
  },

  async objection(check, snapshot) {
    const call = await readCall(check, snapshot);
    return typeof call === 'string' ? call : undefined;
  },

  async implied(snapshot, found) {
    const scripted = found.filter(({ tools }) => tools.includes('eslint')).map(({ dir }) => dir);
    return (await detectEslint(snapshot, scripted)).roots.map(({ dir }) => ({ dir, program: 'eslint' }));
  },

  /** Only a plugin or a shared configuration can make it read Markdown. */
  async readsDocs(snapshot) {
    const names = (await snapshot.packages()).all.flatMap(({ manifest }) =>
      Object.keys({ ...manifest.dependencies, ...manifest.devDependencies }),
    );
    return names.some((name) => /eslint.*(?:markdown|mdx?$)|\/eslint-config$|eslint-config-unjs/.test(name));
  },

  lint: async (job) => (await import('./run-eslint.js')).runEslint(job),
};
