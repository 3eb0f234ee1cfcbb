import { terminalText } from '../../lib/report/terminal-text.js';
import { VerifyError } from '../../lib/verify-error.js';
import { ContextMap, type ContextsConfig } from '../../steps/boundaries/context-map.js';
import { surveyAsMermaid, surveyAsText } from '../../steps/boundaries/draw-survey.js';
import { suggestContexts } from '../../steps/boundaries/suggest-contexts.js';
import { surveyContexts } from '../../steps/boundaries/survey.js';
import { didYouMean, parseFlags } from '../parse-flags.js';
import { withWorkingTree, type WorkingTree } from '../working-tree.js';

const FORMATS = ['text', 'mermaid', 'json'];
const USAGE = 'Use `npx verify boundaries [--format text|mermaid|json] [--suggest]`.';

/** Describes the working tree under its own configuration. It judges nothing, so violations still exit 0. */
export async function run(args: string[]): Promise<number> {
  const flag = { type: 'boolean' } as const;
  const { values, positionals } = parseFlags(args, {
    format: { type: 'string' },
    mermaid: flag,
    json: flag,
    suggest: flag,
  });
  const asked = values.format ?? (values.json ? 'json' : values.mermaid ? 'mermaid' : 'text');
  // The other commands call their text `pretty`.
  const format = asked === 'pretty' ? 'text' : asked;
  if (!FORMATS.includes(format))
    throw new VerifyError(`Unknown format "${format}".${didYouMean(format, FORMATS)}`, USAGE);
  if (positionals.length > 0) throw new VerifyError(`Unexpected argument "${positionals[0]}".`, USAGE);

  const text = await withWorkingTree((here) => describe(here, format, values.suggest === true));
  process.stdout.write(`${terminalText(text)}\n`);
  return 0;
}

async function describe({ tree, config, files }: WorkingTree, format: string, suggest: boolean): Promise<string> {
  const configured = suggest ? undefined : config.boundaries?.contexts;
  const contexts: ContextsConfig = configured ?? (await suggestContexts(tree, files));
  if (suggest && format !== 'mermaid')
    return JSON.stringify({ boundaries: { contexts } }, null, format === 'json' ? 0 : 2);
  if (!suggest && !configured) {
    process.stderr.write('No contexts are configured, so this map is by folder. `--suggest` prints it as a config.\n');
  }

  const map = new ContextMap(contexts);
  const survey = await surveyContexts(tree, map, files);
  if (format === 'json') return JSON.stringify({ version: 1, ...survey });
  return format === 'text' ? surveyAsText(survey) : surveyAsMermaid(survey, (file) => map.contextOf(file)?.name);
}
