import { basePathOf, CONFIG_FILE, renamer, rewiredFiles } from '../../lib/internal.js';
import {
  globMatcher,
  parseConfig,
  StepResult,
  type FindingInput,
  type Snapshot,
  type StepContext,
} from '../../lib/step-api.js';
import { ContextMap } from './context-map.js';
import { describeCrossings } from './describe-crossings.js';
import { findCrossings, withTunnelUsers, type Crossing } from './find-crossings.js';
import { findCycles } from './find-cycles.js';
import { describeWords, findWords, type WordUse } from './find-words.js';
import { loadTimeEdges, possibleEdges } from './load-time-imports.js';
import { onlyNew, type Occurrence } from './only-new.js';
import { unmatchedPaths } from './unmatched-paths.js';

export async function checkBoundaries(context: StepContext): Promise<StepResult> {
  const { config, tree, changes, wholeProject } = context;
  const map = new ContextMap(config.boundaries?.contexts);
  const files = [...(await tree.files()).keys()];
  const isIgnored = globMatcher(config.ignore ?? []);
  const checked = wholeProject ? files.filter((file) => !isIgnored(file)) : changes.matching();
  const violations = wholeProject ? await allViolations(tree, map, checked) : await newViolations(context, map);

  // A mistyped path is best caught by the change that writes it, though that change is judged by the old config.
  const edited = changes.get(CONFIG_FILE) && (await tree.read(CONFIG_FILE));
  const written = edited ? new ContextMap((await parseConfig(edited)).boundaries?.contexts) : map;
  const findings = [...violations, ...unmatchedPaths(written, files)];
  return StepResult.of({ filesChecked: checked.length, findings, notes: await blindSpots(tree, map, checked) });
}

async function blindSpots(tree: Snapshot, map: ContextMap, checked: readonly string[]): Promise<string[]> {
  const opaque = new Set((await tree.imports()).opaqueFiles());
  const [first, ...others] = checked.filter((file) => opaque.has(file) && map.contextOf(file));
  if (first === undefined) return [];
  const more = others.length > 0 ? ` and ${others.length} more` : '';
  return [`Not every import could be followed in ${first}${more}: a computed path, an unknown name or a parse error.`];
}

export async function allViolations(
  tree: Snapshot,
  map: ContextMap,
  files: readonly string[],
): Promise<FindingInput[]> {
  const crossings = findCrossings(await tree.imports(), map, files);
  const words: WordUse[][] = [];
  for (const file of files) words.push(await findWords(tree, file, map.contextOf(file)));
  const cycles = await findCycles(tree, files, () => true);
  return inOrder([...describeCrossings(crossings), ...describeWords(words.flat()), ...cycles]);
}

async function newViolations(context: StepContext, map: ContextMap): Promise<FindingInput[]> {
  const rewired = await rewiredFiles(context);
  const crossings = describeCrossings(await newCrossings(context, map, rewired));
  const words = describeWords(await newWords(context, map));
  return inOrder([...crossings, ...words, ...(await newCycles(context, rewired))]);
}

async function newCrossings(context: StepContext, map: ContextMap, rewired: readonly string[]): Promise<Crossing[]> {
  const [after, before] = await Promise.all([context.tree.imports(), context.base.imports()]);
  const crossings = findCrossings(after, map, withTunnelUsers(after, map, rewired));
  const basePaths = new Set(crossings.flatMap(({ file }) => basePathOf(context, file) ?? []));
  const occurrenceOf = (crossing: Crossing, pathNow = (path: string): string => path): Occurrence<Crossing> => {
    const { file, from, entry, offence } = crossing;
    const problem = JSON.stringify([from.name, offence.rule, offence.owner?.name, pathNow(offence.subject)]);
    return { subject: crossing, file: pathNow(file), line: entry.line, problem };
  };
  const pathNow = renamer(context);
  const old = findCrossings(before, map, basePaths).map((crossing) => occurrenceOf(crossing, pathNow));
  return onlyNew(
    context,
    old,
    crossings.map((crossing) => occurrenceOf(crossing)),
  );
}

async function newWords(context: StepContext, map: ContextMap): Promise<WordUse[]> {
  const fresh: WordUse[][] = [];
  for (const file of context.changes.matching()) {
    const uses = await findWords(context.tree, file, map.contextOf(file));
    const basePath = uses.length > 0 ? basePathOf(context, file) : undefined;
    const old = basePath === undefined ? [] : await findWords(context.base, basePath, map.contextOf(basePath));
    const occurrenceOf = (use: WordUse): Occurrence<WordUse> => {
      return { subject: use, file, line: use.line, problem: `${use.context} ${use.word}`, spelling: use.spelling };
    };
    fresh.push(await onlyNew(context, old.map(occurrenceOf), uses.map(occurrenceOf)));
  }
  return fresh.flat();
}

/** Any edited file can close a cycle, by starting to use as a value what it used as a type. */
async function newCycles(context: StepContext, rewired: readonly string[]): Promise<FindingInput[]> {
  const isIgnored = globMatcher(context.config.ignore ?? []);
  const pathNow = renamer(context);
  const oldTargets = new Map<string, Set<string>>();
  for (const file of new Set([...context.changes.matching(), ...rewired])) {
    if (isIgnored(file)) continue;
    const basePath = basePathOf(context, file);
    const old = basePath === undefined ? [] : await loadTimeEdges(context.base, basePath);
    const targets = new Set(old.map(({ target }) => pathNow(target)));
    const edges = possibleEdges(await context.tree.imports(), file);
    if (edges.some(({ target }) => !targets.has(target))) oldTargets.set(file, targets);
  }
  return findCycles(context.tree, [...oldTargets.keys()], (file, { target }) => !oldTargets.get(file)?.has(target));
}

function inOrder(findings: FindingInput[]): FindingInput[] {
  const byFile = ({ file: a = '' }: FindingInput, { file: b = '' }: FindingInput): number =>
    Number(a > b) - Number(a < b);
  return findings.sort((a, b) => byFile(a, b) || (a.line ?? 0) - (b.line ?? 0));
}
