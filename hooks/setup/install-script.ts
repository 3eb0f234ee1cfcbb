import path from 'node:path';
import { JsonDocument } from './edit/json-document.js';
import { MANAGER_NAMES, type ManagerName } from './managers/types.js';
import type { Plan } from './plan.js';
import type { Project } from './project.js';

const SCRIPTS = ['prepare', 'postinstall'];
const OURS = /(?: && )?\(?verifybuild init --hooks-only(?: --manager (\w+))? \|\| exit 0\)?/;

/** Has installing the project's dependencies install the hooks. `manager` is given when it cannot be detected. */
export function addInstallScript(plan: Plan, project: Project, manager: ManagerName | undefined): void {
  const file = path.join(project.folders[0], 'package.json');
  const text = plan.read(file);
  // Yarn 2 and later never run `prepare`, and a published package's `postinstall` would run for its users.
  const name = project.isModernYarn ? 'postinstall' : 'prepare';
  const document = text === undefined ? undefined : new JsonDocument(plan.name(file), text);
  if (!document || (project.isModernYarn && !project.manifest.private)) {
    plan.notes.push(
      'Teammates must run `npx verify init --hooks-only` once in each clone: no install script can do it here.',
    );
    return;
  }
  // cmd.exe has a `verify` of its own. `|| exit 0` works there and in sh, and covers a production install.
  const ours = `verifybuild init --hooks-only${manager ? ` --manager ${manager}` : ''} || exit 0`;
  const current = String(document.get(['scripts', name]) ?? '');
  const theirs = withoutOurs(current);
  if (current.includes(ours)) return;
  if (/#|[;&]\s*$/.test(theirs)) {
    plan.notes.push(`Add \`${ours}\` to the "${name}" script, so that teammates get the hooks.`);
    return;
  }
  document.set(['scripts', name], theirs ? `${theirs} && (${ours})` : ours);
  plan.write(file, document.text);
}

export function removeInstallScript(plan: Plan, project: Project): void {
  const file = path.join(project.folders[0], 'package.json');
  const text = plan.read(file);
  if (text === undefined || !OURS.test(text)) return;
  const document = new JsonDocument(plan.name(file), text);
  for (const name of SCRIPTS) {
    const script = String(document.get(['scripts', name]));
    if (!OURS.test(script)) continue;
    if (withoutOurs(script)) document.set(['scripts', name], withoutOurs(script));
    else document.remove(['scripts', name]);
  }
  plan.write(file, document.text);
}

export function hasInstallScript({ manifest }: Project): boolean {
  return SCRIPTS.some((name) => /\bverify(?:build)? init\b/.test(String(manifest.scripts?.[name])));
}

export function managerInInstallScript({ manifest }: Project): ManagerName | undefined {
  const named = OURS.exec(SCRIPTS.map((name) => manifest.scripts?.[name]).join())?.[1];
  return MANAGER_NAMES.find((name) => name === named);
}

function withoutOurs(script: string): string {
  return script.replace(OURS, '').replace(/^ *&& */, '');
}
