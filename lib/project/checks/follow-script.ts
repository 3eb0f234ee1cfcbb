import { joinPath } from '../../basics/repository-paths.js';
import type { Package, Packages } from '../../source/types.js';
import { expandGlob } from './expand-glob.js';
import { hasNoVerdict, kindOfProgram, onlyFormats, whyNotRun, withoutFixing } from './programs.js';
import { quoted, readCommands } from './read-command.js';
import { scriptCall, selectWorkspaces } from './script-calls.js';
import { forAnyShell, inShell, scriptEnv, withoutScriptEnv } from './script-env.js';
import { isEndToEnd, kindByName } from './script-names.js';
import { splitScript } from './split-script.js';
import type { Adapter, Check, CheckKind, Command } from './types.js';

/** A command at the end of a script's calls. Its kind is undefined if neither its program nor a script's name says. */
export type Leaf = Omit<Check, 'id' | 'before' | 'kind'> & { kind: CheckKind | undefined; isKnown: boolean };

export interface Project {
  files: readonly string[];
  packages: Packages;
  workspaces: readonly Package[];
  adapters: readonly Adapter[];
  skip: readonly string[];
  /** Told of each script that a call across the workspaces decides on, by running it or by filtering it out. */
  onGoverned(found: Package, script: string): void;
}

interface Call {
  args?: readonly string[];
  env?: Record<string, string>;
  kind?: CheckKind;
  notRun?: string;
  callers?: readonly string[];
}

const STRONGEST_FIRST: CheckKind[] = ['tests', 'types', 'lint', 'format'];

/** All that `npm run NAME` runs in the end, in order, with its `pre` and `post` scripts. */
export function followScript(project: Project, owner: Package, name: string, call: Call = {}): Leaf[] {
  const place = `${owner.dir} ${name}`;
  if (call.callers?.includes(place)) return [];
  const skipped = project.skip.includes(name) ? '"scripts.skip" in verify.config.json lists it' : undefined;
  const notRun = call.notRun ?? skipped ?? (isEndToEnd(name) ? 'it is an end-to-end suite' : undefined);
  const inner = { ...call, notRun, kind: kindByName(name) ?? call.kind, callers: [...(call.callers ?? []), place] };
  return [`pre${name}`, name, `post${name}`].flatMap((script) => {
    const written = owner.manifest.scripts?.[script];
    if (typeof written !== 'string') return [];
    const own = forAnyShell(written, (file) => project.files.includes(file));
    const text = script === name && call.args?.length ? `${own} ${quoted(call.args)}` : own;
    const env = { ...call.env, ...scriptEnv(owner.manifest, script) };
    const kind = script === name ? inner.kind : (inner.kind ?? 'other');
    return followText(project, text, { ...inner, kind, env, script, dir: owner.dir });
  });
}

interface Place extends Call {
  script: string;
  dir: string;
  env: Record<string, string>;
}

function followText(project: Project, text: string, start: Place): Leaf[] {
  const place = { ...start };
  return splitScript(text).flatMap((part): Leaf[] => {
    const group = /^\(([^()]*)\)$/.exec(part)?.[1];
    if (group !== undefined) return followText(project, group, place);
    const commands = readCommands(part, {
      env: place.env,
      scripts: project.packages.ownerOf(place.dir)?.manifest.scripts ?? {},
      rootScripts: project.packages.ownerOf('')?.manifest.scripts ?? {},
      expand: (glob) => expandGlob(glob, place.dir, project.files),
    });
    const [first] = commands;
    if (!first) return [];
    if (first.needsShell)
      return asOneLeaf(
        commands.flatMap((each) => followCommand(project, each, place)),
        part,
        place,
      );
    if (first.program === 'cd') place.dir = joinPath(place.dir, first.args[0] ?? '');
    else if (first.program === '') place.env = first.env;
    else return followCommand(project, first, place);
    return [];
  });
}

function followCommand(project: Project, command: Command, place: Place): Leaf[] {
  if (hasNoVerdict(command) || command.program === 'cd') return [];
  const called = followCall(project, command, place);
  if (called && command.measuredBy) {
    const wrapper = command.text.slice(0, command.text.search(/\b(?:npm|pnpm|yarn|node)\s/));
    const measured = (leaf: Leaf): Leaf => ({
      ...leaf,
      measuredBy: command.measuredBy,
      text: wrapper + quoted(inShell(leaf.text)),
    });
    return called.map((leaf) => ((leaf.kind ?? 'tests') === 'tests' ? measured(leaf) : leaf));
  }
  if (called) return called;
  // In a lint script it only tidies up, unless git is then asked whether it changed anything.
  const scripts = Object.values(project.packages.ownerOf(place.dir)?.manifest.scripts ?? {});
  if (place.kind === 'lint' && onlyFormats(command) && !/\bgit (?:diff|status)/.test(scripts.join())) return [];
  const adapters = project.adapters.filter((adapter) => adapter.recognises(command));
  const known = adapters[0]?.kind ?? kindOfProgram(command);
  // A task runner whose tasks are not scripts runs as written, beside the test runners that their folders imply.
  const kind = known ?? place.kind ?? (scriptCall(command) ? 'other' : undefined);
  const { script, dir } = place;
  const notRun = place.notRun ?? whyNotRun(command, known);
  const leaf = {
    ...command,
    kind,
    isKnown: known !== undefined,
    script,
    dir,
    notRun,
    tools: adapters.map(({ name }) => name),
  };
  // A build may well format what it has generated.
  return [
    place.kind === 'build' && kindOfProgram(command) === 'format'
      ? { ...leaf, kind: 'build', tools: [] }
      : kind === 'build'
        ? leaf
        : withoutFixing(leaf),
  ];
}

/** Undefined if the command must run as written, as it calls something else than scripts that exist. */
function followCall(project: Project, command: Command, place: Place): Leaf[] | undefined {
  const call = scriptCall(command);
  if (!call) return undefined;
  const { packages, workspaces } = project;
  const scriptsOf = ({ manifest }: Package): string[] => [
    ...new Set(call.tasks.flatMap((task) => Object.keys(manifest.scripts ?? {}).filter(task))),
  ];
  const own = packages.ownerOf(call.atRoot ? '' : joinPath(place.dir, call.folder ?? ''));
  const here = own ? [own] : [];
  const owners = call.filters ? selectWorkspaces(call.filters, [...(call.takesRoot ? here : []), ...workspaces]) : here;
  if (call.filters?.every((filter) => /[!*]/.test(filter))) {
    for (const found of workspaces) for (const script of scriptsOf(found)) project.onGoverned(found, script);
  }
  if (!owners.some((owner) => scriptsOf(owner).length > 0))
    return command.args.includes('--if-present') ? [] : undefined;
  const isScript = (task: (script: string) => boolean): boolean => [...owners, ...here].flatMap(scriptsOf).some(task);
  if (!call.skipsUnknown && !call.tasks.every(isScript)) return undefined;
  const inner = { ...place, args: call.args, env: withoutScriptEnv(command.env) };
  const leaves = owners.flatMap((owner) =>
    scriptsOf(owner).flatMap((script) => followScript(project, owner, script, inner)),
  );
  if (!own || !/^(?:turbo|nx)$/.test(command.program)) return leaves;
  // A task that no workspace has is the root's: turbo's `//#name`, or one of nx's `includedScripts`.
  const rootTasks = scriptsOf(own).filter((script) => !workspaces.some((found) => scriptsOf(found).includes(script)));
  const ofRoot = rootTasks.flatMap((script) => followScript(project, own, script, { ...inner, kind: 'other' }));
  return [...leaves, ...ofRoot];
}

/** Text that only a shell gets right stays whole, and counts as the weightiest thing in it. */
function asOneLeaf(leaves: readonly Leaf[], text: string, { script, dir, env }: Place): Leaf[] {
  const [main] = [
    ...STRONGEST_FIRST.flatMap((kind) => leaves.filter((leaf) => leaf.isKnown && leaf.kind === kind)),
    ...leaves,
  ];
  if (!main) return [];
  const tools = [...new Set(leaves.flatMap((leaf) => leaf.tools))];
  const notRun = leaves.find((leaf) => leaf.notRun)?.notRun;
  const own = leaves.find((leaf) => leaf.script === script && leaf.text !== text);
  const uploads = /\b(?:codecov|coveralls)\b/.test(text) && !main.isKnown;
  return uploads ? [] : [{ ...main, text: own?.text ?? text, script, dir, env, tools, notRun, needsShell: true }];
}
