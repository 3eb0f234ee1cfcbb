import { basePathOf, readLeniently, renamer, rewiredFiles } from '../../lib/internal.js';
import { fileKind, StepResult, type FindingInput, type StepContext } from '../../lib/step-api.js';
import { findEntryPoints } from './entry-points.js';
import { findMentions } from './mentions.js';
import { Suspects } from './suspects.js';
import { Usage } from './usage.js';

type Finding = FindingInput & { file: string };

export async function findDeadCode(context: StepContext): Promise<StepResult> {
  let { findings, filesChecked } = await compareUsage(context, () => false);
  if (findings.length > 0) {
    // Searching for other ways in which a file is loaded is slow, so it waits until there is something to excuse.
    const graph = await context.tree.imports();
    const accused = new Set(findings.map(({ file }) => file));
    const nearby = [
      ...context.changes.matching(),
      ...accused,
      ...[...accused].flatMap((file) => graph.importersOf(file)),
    ];
    const isMentioned = await findMentions(
      context.tree,
      nearby.filter((file) => fileKind(file) === 'source'),
    );
    const runnable = new Set<string>();
    for (const file of accused) if ((await readLeniently(context.tree, file)).startsWith('#!')) runnable.add(file);
    ({ findings, filesChecked } = await compareUsage(context, (file) => runnable.has(file) || isMentioned(file)));
  }
  return StepResult.success({ filesChecked, findings });
}

async function compareUsage(
  context: StepContext,
  isExcused: (file: string) => boolean,
): Promise<{ findings: Finding[]; filesChecked: number }> {
  const { tree, base, changes } = context;
  const [files, graph, oldGraph, entries, oldEntries] = await Promise.all([
    tree.files(),
    tree.imports(),
    base.imports(),
    findEntryPoints(tree),
    findEntryPoints(base),
  ]);
  // An old file that nothing ever imported is probably started by something that we cannot see.
  const wasStarted = (basePath: string | undefined): boolean =>
    basePath !== undefined && oldGraph.importersOf(basePath).length === 0 && !oldEntries.has(basePath);
  const before = new Usage(base, oldGraph, oldEntries.has, wasStarted);
  const after = new Usage(
    tree,
    graph,
    (file) => entries.has(file) || isExcused(file),
    (file) => wasStarted(basePathOf(context, file)),
  );

  const suspects = new Suspects(context, before, after);
  for (const file of await rewiredFiles(context)) {
    const basePath = basePathOf(context, file);
    if (basePath !== undefined) suspects.addDropped(basePath, false);
  }
  for (const { path, status } of changes.files) if (status === 'deleted') suspects.addDropped(path, true);
  if (changes.files.some(({ path }) => path.endsWith('package.json'))) {
    for (const file of oldEntries.declared().map(renamer(context))) if (!entries.has(file)) suspects.add(file, '*');
  }
  const edited = new Set(changes.matching());
  for (const file of edited) suspects.add(file, '');

  const findings: Finding[] = [];
  const isSource = (file: string): boolean => files.has(file) && fileKind(file) === 'source';
  for (const file of suspects.names.keys()) {
    const basePath = basePathOf(context, file);
    if (!isSource(file) || after.usesFile(file) || (basePath !== undefined && !before.usesFile(basePath))) continue;
    findings.push(unusedFile(file, basePath === undefined, graph.importersOf(file)));
    if (basePath !== undefined) suspects.addDropped(basePath, true);
  }

  await suspects.followReExports();
  const checked = [...suspects.names].filter(([file]) => isSource(file));
  for (const [file, names] of checked) {
    if (entries.has(file) || !after.usesFile(file)) continue;
    const isSuspect = (name: string): boolean => edited.has(file) || names.has('*') || names.has(name);
    for (const finding of await unusedExports(file, basePathOf(context, file), isSuspect, before, after))
      findings.push(finding);
  }
  return {
    findings: findings.sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file)),
    filesChecked: checked.length,
  };
}

function unusedFile(file: string, isNew: boolean, importers: readonly string[]): Finding {
  const users = importers.length > 0 ? `Only unused files, such as ${importers[0]}, import` : 'Nothing imports';
  return {
    rule: 'unused-file',
    file,
    message: `${users} ${isNew ? 'this new file' : 'this file any more'}.`,
    hint: 'Use it or delete it. If it is an entry point, name it in package.json, under "exports", "bin" or "scripts".',
    fingerprint: '',
  };
}

async function unusedExports(
  file: string,
  basePath: string | undefined,
  isSuspect: (name: string) => boolean,
  before: Usage,
  after: Usage,
): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const { name, line, column, usedLocally } of (await after.exportsOf(file)) ?? []) {
    if (name === '*' || usedLocally || !isSuspect(name) || (await after.usesExport(file, name))) continue;
    const was = basePath === undefined ? 'absent' : await statusOf(before, basePath, name);
    if (was === 'unused') continue;
    const label = name === 'default' ? 'default export' : `export \`${name}\``;
    const message = was === 'absent' ? `Nothing uses the new ${label}.` : `Nothing uses the ${label} any more.`;
    findings.push({
      rule: 'unused-export',
      file,
      line,
      column,
      message,
      hint: 'Use it or delete it.',
      fingerprint: name,
    });
  }
  return findings;
}

async function statusOf(usage: Usage, file: string, name: string): Promise<'absent' | 'used' | 'unused'> {
  const exports = await usage.exportsOf(file);
  const found = exports?.find((candidate) => candidate.name === name);
  if (exports && !found) return 'absent';
  return found?.usedLocally || (await usage.usesExport(file, name)) ? 'used' : 'unused';
}
