/** The names that the configuration may use without defining them. */
export const BUILT_IN_STEPS: readonly string[] = [
  'syntax',
  'suppressions',
  'tampering',
  'constraints',
  'rules',
  'boundaries',
  'dead-code',
  'oxlint',
  'biome',
  'eslint',
  'types',
  'tests',
  'scripts',
  'mutation',
];
