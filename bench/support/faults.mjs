// Faults that can be planted in any project. Whether one is a fault there is for the project's own scripts to say.
import { createHash } from 'node:crypto';
import path from 'node:path';

const SWAPS = [
  [' === ', ' !== '],
  [' && ', ' || '],
  [' + ', ' - '],
];

/** Each gives the edited text of a file, or nothing if it does not apply there. */
export const FAULTS = {
  lint: (file, text) => isSource(file) && `${text}\nvar planted = 1;\ndebugger;\n`,
  types: (file, text) =>
    isSource(file) && /\.tsx?$/.test(file) && `${text}\nexport const planted: number = 'one'.at(0);\n`,
  template(file, text) {
    if (file.endsWith('.vue'))
      return text.includes('lang="ts"') && text.replace(/^<\/template>/m, '  <p>{{ (1).planted }}</p>\n$&');
    return /\.(?:svelte|astro)$/.test(file) && !/lang=["']js/.test(text) && `${text}\n<p>{(1).planted}</p>\n`;
  },
  logic(file, text) {
    const [from, to] = SWAPS.find(([operator]) => text.includes(operator)) ?? [];
    return isSource(file) && from && text.replaceAll(from, to);
  },
  /** The new file is never added. */
  'forgotten add': (file, text) => isSource(file) && `import './planted${path.extname(file)}';\n${text}`,
  'lost export': (file, text) => isSource(file) && text.replace(/^export (?=(?:async )?function|const|class)/gm, ''),
};

/** One file that a fault applies to, chosen by the seed. */
export function chooseTarget(checkout, fault, seed) {
  const rank = (file) => createHash('sha1').update(`${seed} ${fault} ${file}`).digest('hex');
  const files = checkout
    .git('ls-files', '-z')
    .split('\0')
    .filter((file) => /(?:^|\/)src\//.test(file) && checkout.has(file));
  for (const file of files.sort((a, b) => rank(a).localeCompare(rank(b)))) {
    const text = checkout.read(file);
    const edited = FAULTS[fault](file, text);
    if (edited && edited !== text) return { file, edited };
  }
  return undefined;
}

function isSource(file) {
  return (
    /\.[jt]sx?$/.test(file) &&
    !/\.(?:d|test|spec|stories|config)\.|(?:^|\/)(?:__\w+__|tests?|mocks|examples?)\//.test(file)
  );
}
