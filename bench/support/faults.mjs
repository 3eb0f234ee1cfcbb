// Faults that can be planted in any project. Whether one is a fault there is for the project's own scripts to say.
import { createHash } from 'node:crypto';
import path from 'node:path';

const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$/;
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
    if (file.endsWith('.vue')) {
      const element = text.includes('lang="ts"') ? '<p>{{ (1).planted }}</p>' : '<p v-else>planted</p>';
      return text.replace(/^<\/template>/m, `  ${element}\n$&`);
    }
    if (file.endsWith('.tsx')) return isSource(file) && text.replace(/<(?:div|span|p|button)\b/, '$& planted={1}');
    return /\.(?:svelte|astro)$/.test(file) && !/lang=["']js/.test(text) && `${text}\n<p>{(1).planted}</p>\n`;
  },
  logic(file, text) {
    const [from, to] = SWAPS.find(([operator]) => text.includes(operator)) ?? [];
    return isSource(file) && from && text.replaceAll(from, to);
  },
  /** The new file is never added. */
  'forgotten add': (file, text) => isSource(file) && `${text}export * from './planted.js';\n`,
  'lost export': (file, text) => isSource(file) && text.replace(/^export (?=(?:async )?function|const|class)/gm, ''),
};

const ACROSS_PACKAGES = 'across packages';
export const FAULT_NAMES = [...Object.keys(FAULTS), ACROSS_PACKAGES];

/** Stages a fault at a place that the seed chooses, and names the place. Nothing if it applies nowhere. */
export function plant(checkout, fault, seed) {
  const rank = (file) => createHash('sha1').update(`${seed} ${fault} ${file}`).digest('hex');
  const files = checkout
    .git('ls-files', '-z')
    .split('\0')
    .filter((file) => file && checkout.has(file))
    .sort((a, b) => rank(a).localeCompare(rank(b)));
  if (fault === ACROSS_PACKAGES) return renameSharedExport(checkout, files);
  const inSrc = files.filter((file) => /(?:^|\/)src\//.test(file));
  for (const file of inSrc.length > 0 ? inSrc : files.filter((each) => CODE.test(each))) {
    const text = checkout.read(file);
    const edited = FAULTS[fault](file, text);
    if (!edited || edited === text) continue;
    stage(checkout, file, edited);
    if (fault === 'forgotten add')
      checkout.write(path.join(path.dirname(file), `planted${path.extname(file)}`), 'export const planted = 1;\n');
    return file;
  }
  return undefined;
}

/** Renames an export throughout its own package, and not in another package that imports it. */
function renameSharedExport(checkout, files) {
  const packages = files
    .filter((file) => file.endsWith('/package.json'))
    .map((file) => ({ dir: `${path.posix.dirname(file)}/`, name: JSON.parse(checkout.read(file)).name }));
  const code = files.filter((file) => CODE.test(file));
  for (const user of code) {
    for (const [, name, from] of checkout.read(user).matchAll(/^\s*import \{\s*(\w+)[^}]*\} from ['"](.+)['"]/gm)) {
      const owner = packages.find((each) => each.name === from && !user.startsWith(each.dir));
      if (!owner) continue;
      // The same length and nearly the same place in the alphabet keep a formatter content.
      const uses = new RegExp(`(?<![/-])\\b${name}\\b(?![/-])`, 'g');
      for (const file of code.filter((each) => each.startsWith(owner.dir)))
        stage(checkout, file, checkout.read(file).replace(uses, `${name.slice(0, -1)}Z`));
      return `${owner.dir} (${name}, used by ${user})`;
    }
  }
  return undefined;
}

function stage(checkout, file, text) {
  checkout.write(file, text);
  checkout.git('add', file);
}

function isSource(file) {
  return (
    /\.[jt]sx?$/.test(file) &&
    !/\.(?:d|test|spec|stories|config)\.|(?:^|\/)(?:__\w+__|tests?|mocks|examples?)\//.test(file)
  );
}
