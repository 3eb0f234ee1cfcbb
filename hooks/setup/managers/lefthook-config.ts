import fs from 'node:fs';
import path from 'node:path';
import { shellWord } from '../../../lib/report/command-line.js';
import { JsonDocument } from '../edit/json-document.js';
import { HASH_MARKERS, MarkedBlock } from '../edit/marked-block.js';
import { YamlDocument } from '../edit/yaml-document.js';
import { gateIn } from '../gate-in-script.js';
import type { Plan } from '../plan.js';
import { gateArguments, GIT_HOOKS, type GitHook, type Project } from '../project.js';

export interface Job {
  name?: string;
  run?: string;
  tags?: string | string[];
  skip?: unknown;
  only?: unknown;
  glob?: unknown;
  group?: Section;
}

/** A hook, or a group of jobs. */
export interface Section extends Pick<Job, 'skip' | 'only'> {
  jobs?: Job[];
  commands?: Record<string, Job>;
  exclude_tags?: string[];
}

const JOB = 'verifybuild';
/** Without this, lefthook's hook lets the commit through when it cannot find lefthook. */
const FAIL_CLOSED = 'assert_lefthook_installed';
const FAIL_CLOSED_LINE = `${FAIL_CLOSED}: true # for verifybuild`;
const CONFIG_FILES = ['yml', 'yaml', 'json', 'jsonc', 'toml'].flatMap((extension) =>
  ['lefthook', '.lefthook', '.config/lefthook'].map((name) => `${name}.${extension}`),
);

export function findLefthookConfig({ repository }: Project): string | undefined {
  return CONFIG_FILES.find((file) => fs.existsSync(path.join(repository.root, file)));
}

/** Every job of a hook, those in groups included. */
export function jobsOf(section: Section | undefined): Job[] {
  const commands = Object.entries(section?.commands ?? {}).map(([name, job]) => ({ ...job, name }));
  const jobs = Array.isArray(section?.jobs) ? section.jobs : [];
  return [
    ...commands,
    ...jobs.flatMap((job) =>
      job?.group ? jobsOf(job.group).map((inner) => ({ skip: job.skip, ...inner })) : [{ ...job }],
    ),
  ];
}

export function addJobs(plan: Plan, project: Project, file: string): void {
  const text = plan.read(file) ?? '';
  if (file.endsWith('.toml')) {
    const fields = (hook: GitHook): string[] =>
      Object.entries(gateJob(project, file, hook)).map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`);
    const tables = GIT_HOOKS.map((hook) => `[${hook}.commands.${JOB}]\n${fields(hook).join('')}`);
    return plan.write(file, new MarkedBlock(file, HASH_MARKERS).put(text, tables.join('')));
  }
  const document = open(file, text);
  for (const hook of GIT_HOOKS) {
    const job = gateJob(project, file, hook);
    const section = (): Section | undefined => document.get([hook]) as Section | undefined;
    // A job of ours that names a program no longer there is replaced; otherwise the user's changes to it stay.
    const isStale = ({ name, run }: Job): boolean => name === JOB && !String(run).includes(shellWord(project.entry));
    if (jobsOf(section()).some(isStale)) removeJob(document, hook);
    if (jobsOf(section()).some(({ name, run }) => name === JOB || gateIn(String(run)) === 'runs')) continue;
    if (Array.isArray(section()?.jobs)) document.append([hook, 'jobs'], { name: JOB, ...job });
    else document.set([hook, 'commands', JOB], job);
  }
  if (document.get([FAIL_CLOSED]) === undefined) document.set([FAIL_CLOSED], true);
  const isAdded = !text.includes(FAIL_CLOSED);
  plan.write(
    file,
    isAdded ? document.text.replace(new RegExp(`^${FAIL_CLOSED}: true`, 'm'), FAIL_CLOSED_LINE) : document.text,
  );
}

/** Returns the hooks that are left with nothing to run. */
export function removeJobs(plan: Plan, file: string): GitHook[] {
  const text = plan.read(file) ?? '';
  if (!text.includes(JOB)) return [];
  let rest: string;
  if (file.endsWith('.toml')) rest = new MarkedBlock(file, HASH_MARKERS).remove(text);
  else {
    const document = open(file, text);
    if (text.includes(FAIL_CLOSED_LINE)) document.remove([FAIL_CLOSED]);
    for (const hook of GIT_HOOKS) removeJob(document, hook);
    rest = document.text;
  }
  if (rest.trim() === '') plan.remove(file);
  else plan.write(file, rest);
  return GIT_HOOKS.filter((hook) => !rest.includes(hook));
}

function removeJob(document: JsonDocument | YamlDocument, hook: GitHook): void {
  const { jobs } = (document.get([hook]) ?? {}) as Section;
  const index = Array.isArray(jobs) ? jobs.findIndex((job) => job?.name === JOB) : -1;
  document.remove(index >= 0 ? [hook, 'jobs', index] : [hook, 'commands', JOB]);
}

function open(file: string, text: string): JsonDocument | YamlDocument {
  return /\.jsonc?$/.test(file) ? new JsonDocument(file, text) : new YamlDocument(file, text);
}

/** One line with no double quotes, which lefthook does not escape on Windows. */
function gateJob({ entry, packageManager }: Project, file: string, hook: GitHook): object {
  const program = shellWord(entry);
  const remedy = `verify: node or verifybuild was not found. Put node on the PATH, run ${packageManager} install, and try again.`;
  const gate = `if command -v node >/dev/null && test -f ${program}; then node ${program} ${gateArguments(hook)}; else echo '${remedy}'; exit 2; fi`;
  // Lefthook skips a job when it finds no staged files, as some versions do in a commit that only deletes.
  return { files: `echo ${file}`, run: `${gate} # {files}`, ...(hook === 'pre-push' && { use_stdin: true }) };
}
