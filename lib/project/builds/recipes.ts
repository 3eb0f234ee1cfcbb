import { isWithin, joinPath } from '../../basics/repository-paths.js';
import { parseJsonc } from '../../source/graph/read-layout.js';
import { quoted } from '../checks/read-command.js';
import { forAnyShell, scriptEnv } from '../checks/script-env.js';
import type { BuildTree } from './build-tree.js';
import { buildScripts, buildsWorkspaces, isGeneratedCode, namedOutputs } from './outputs.js';
import type { BuildCommand, Recipe } from './types.js';

const GENERATOR_TASK = /generate|codegen|typegen|(?:^|[:-])gen\b/;

/** A target of nx, or a task of turbo. */
interface Target {
  dependsOn?: unknown[];
  command?: string;
  options?: { command?: string; commands?: (string | { command: string })[]; cwd?: string };
}

/** How a unit's output is made: by its script, by its nx target, or by the root's build. */
export function packageRecipe(tree: BuildTree, unit: string): Promise<Recipe | undefined> {
  return tree.once(`recipe ${unit}`, async (): Promise<Recipe | undefined> => {
    const scripts = buildScripts(tree.manifest(unit));
    const commands = scripts.length > 0 ? scriptCommands(tree, unit, scripts) : await nxCommands(tree, unit, 'build');
    if (commands.length === 0)
      return unit !== '' && buildsWorkspaces(tree.manifest('')) ? packageRecipe(tree, '') : undefined;
    const id = `the build of ${nameOf(tree, unit)}`;
    return {
      id,
      dir: unit,
      commands,
      outputs: await outputsOf(tree, unit),
      role: 'package',
      task: scripts[0] ?? 'build',
    };
  });
}

export function typesRecipe(tree: BuildTree, unit: string): Recipe | undefined {
  const framework = tree.framework(unit);
  if (!framework) return undefined;
  const { command: text, env, folder } = framework;
  const commands = [{ text, dir: unit, env: { ...scriptEnv(tree.manifest(unit)), ...env } }];
  const outputs = [joinPath(unit, folder)].filter((output) => !tree.has(output));
  return {
    id: `\`${text}\` in ${nameOf(tree, unit)}`,
    dir: unit,
    commands,
    outputs,
    role: 'types',
    isOptional: !framework.neededBy.includes('tests'),
  };
}

/** The code generators that turbo or nx would run before a task. Builds go by what is imported instead. */
export async function generatorsBefore(tree: BuildTree, unit: string, task: string): Promise<Recipe[]> {
  const recipes: Recipe[] = [];
  for (const dependency of (await targetOf(tree, unit, task)).dependsOn ?? []) {
    const [, caret, owner, name = ''] = /^(\^)?(?:(.+)#)?(.+)$/.exec(String(dependency)) ?? [];
    if (!GENERATOR_TASK.test(name)) continue;
    const named = [...tree.units].filter((each) => (each === '' ? '//' : tree.manifest(each).name) === owner);
    for (const dir of caret ? tree.withDeclared(tree.declaredBy(unit)) : owner ? named : [unit]) {
      const scripted = scriptCommands(tree, dir, [name]);
      const commands = scripted.length > 0 ? scripted : await nxCommands(tree, dir, name);
      if (commands.length > 0)
        recipes.push({ id: `${name} of ${nameOf(tree, dir)}`, dir, commands, outputs: [], role: 'task' });
    }
  }
  return recipes;
}

/** What a unit's manifest and tsconfigs say is written, and git lacks. */
export function outputsOf(tree: BuildTree, unit: string): Promise<string[]> {
  return tree.once(`outputs ${unit}`, async () => {
    const projects = (await tree.graph()).projects.filter(({ dir, options }) => dir === unit && !options.noEmit);
    const named = [...entriesOf(tree, unit), ...projects.flatMap(({ options }) => options.outDir ?? [])];
    // Several units may write below one dist at the root.
    const parts = named.flatMap((output) => (isWithin(unit, output) ? tree.untrackedPart(output) : output) ?? []);
    return [...new Set(parts)].filter(
      (part) => !tree.has(part) && !/^\.\.|node_modules/.test(part) && !isGeneratedCode(`${part}/`),
    );
  });
}

/** The entries of a unit's manifest that git lacks. */
export function entriesOf(tree: BuildTree, unit: string): string[] {
  const entries = namedOutputs(tree.manifest(unit)).map((output) => joinPath(unit, output));
  return entries.filter((entry) => tree.untrackedPart(entry) !== undefined && !tree.has(`${entry}.js`));
}

export function nameOf(tree: BuildTree, unit: string): string {
  return unit || (tree.manifest('').name ?? 'the project');
}

function scriptCommands(tree: BuildTree, dir: string, scripts: readonly string[]): BuildCommand[] {
  const manifest = tree.manifest(dir);
  const isDefined = (script: string): boolean => typeof manifest.scripts?.[script] === 'string';
  return scripts
    .filter(isDefined)
    .flatMap((script) => [`pre${script}`, script, `post${script}`].filter(isDefined))
    .map((script) => {
      const text = forAnyShell(String(manifest.scripts?.[script]), (file) => tree.has(file));
      return { text, dir, env: scriptEnv(manifest, script) };
    });
}

/** A target that is a plain command runs as one. Any other needs nx, whose plugins may also infer a build. */
async function nxCommands(tree: BuildTree, unit: string, task: string): Promise<BuildCommand[]> {
  if (unit === '' || !tree.has('nx.json')) return [];
  const { command, options = {}, ...rest } = await targetOf(tree, unit, task);
  const name = String((await settings(tree, unit, 'project.json')).name ?? tree.manifest(unit).name ?? unit);
  const tokens: Record<string, string> = { projectRoot: unit, workspaceRoot: '.', projectName: name };
  const filled = (text: string): string => text.replace(/\{(\w+)\}/g, (token, key: string) => tokens[key] ?? token);
  const written = [command ?? options.command ?? options.commands ?? []].flat();
  const dir = joinPath(filled(options.cwd ?? ''));
  if (written.length > 0)
    return written.map((each) => ({ text: filled(typeof each === 'string' ? each : each.command), dir, env: {} }));
  if (!('executor' in rest) && !(task === 'build' && (await settings(tree, '', 'nx.json')).plugins)) return [];
  return [{ text: quoted(['nx', 'run', `${name}:${task}`, '--skip-nx-cache']), dir: '', env: {} }];
}

/** A task as turbo.json, nx.json and the unit's own files set it up. */
async function targetOf(tree: BuildTree, unit: string, task: string): Promise<Target> {
  const [turbo, ownTurbo, nx, project] = await Promise.all([
    settings(tree, '', 'turbo.json'),
    settings(tree, unit, 'turbo.json'),
    settings(tree, '', 'nx.json'),
    settings(tree, unit, 'project.json'),
  ]);
  const { name, nx: inManifest } = tree.manifest(unit);
  const tables = [
    turbo.tasks,
    turbo.pipeline,
    ownTurbo.tasks,
    nx.targetDefaults,
    Object(inManifest).targets,
    project.targets,
  ];
  const targets = tables.flatMap((table) => [Object(table)[task], Object(table)[`${name}#${task}`]]);
  const { dependsOn, ...target } = Object.assign({}, ...targets) as Target;
  return { ...target, dependsOn: Array.isArray(dependsOn) ? dependsOn : [] };
}

function settings(tree: BuildTree, unit: string, name: string): Promise<Record<string, unknown>> {
  const file = [name, `${name}c`].map((each) => joinPath(unit, each)).find((each) => tree.files.has(each));
  return tree.once(`settings ${file}`, async () => parseJsonc(file && (await tree.snapshot.read(file))));
}
