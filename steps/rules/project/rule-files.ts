export const RULES_DIR = '.verify/rules';

export function isRuleFile(path: string): boolean {
  return path.startsWith(`${RULES_DIR}/`) && /\.ya?ml$/.test(path);
}
