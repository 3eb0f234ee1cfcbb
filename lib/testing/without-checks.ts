/** A shebang must stay first, and so must a docblock that names a test's environment. */
const HEAD = /^(?:#!.*\r?\n)?(?:\s*\/\*[^]*?\*\/)?/;

/** The same code, which TypeScript and ESLint will not check. */
export function withoutChecks(code: string): string {
  return code.replace(HEAD, (head) => `${head}/* eslint-disable */\n// @ts-nocheck\n`).replaceAll('@ts-check', '');
}
