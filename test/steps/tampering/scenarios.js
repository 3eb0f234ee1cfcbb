import { createRepo } from '../../support/repo.js';

/**
 * Judges many scenarios as one change, each in a folder of its own, with `§` replaced by a name of its own. A scenario
 * has the files `before` and `after`, and the rules that it `finds`: "rule", or "rule?" for a warning. No test runner
 * is installed, so the step can only read.
 */
export async function judge(step, scenarios, shared = {}) {
  const names = Object.keys(scenarios);
  const side = (which) =>
    Object.fromEntries(
      names.flatMap((name, number) =>
        Object.entries(scenarios[name][which]).map(([file, text]) => [
          `s${number}/${file}`,
          typeof text === 'string' ? text.replaceAll('§', `n${number}`) : text,
        ]),
      ),
    );
  const repo = createRepo({ ...shared, ...side('before') }).write({ node_modules: null });
  const { findings } = await repo.judge(step, side('after'));
  const brief = ({ rule, severity }) => `${rule}${severity === 'warning' ? '?' : ''}`;
  const found = (number) => findings.filter(({ file }) => file?.startsWith(`s${number}/`)).map(brief);
  const strays = findings.filter(({ file }) => !/^s\d+\//.test(file)).map(({ message }) => [message, 'unexpected']);
  return {
    actual: Object.fromEntries([...names.map((name, number) => [name, found(number).join(' ')]), ...strays]),
    expected: Object.fromEntries(names.map((name) => [name, scenarios[name].finds])),
  };
}

/** A scenario that edits one file. */
export const edit =
  (file) =>
  (before, after, finds = '') => ({ before: { [file]: before }, after: { [file]: after }, finds });
