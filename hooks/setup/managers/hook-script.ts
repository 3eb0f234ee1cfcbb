import fs from 'node:fs';
import path from 'node:path';
import { lstat } from '../../../lib/basics/file-system.js';
import { relativeTo } from '../../../lib/basics/repository-paths.js';
import { shellWord } from '../../../lib/report/command-line.js';
import { VerifyError } from '../../../lib/verify-error.js';
import { HASH_MARKERS, MarkedBlock } from '../edit/marked-block.js';
import { gateIn } from '../gate-in-script.js';
import { isExecutable, isLink } from '../paths.js';
import type { Plan } from '../plan.js';
import { gateArguments, type Project } from '../project.js';
import { render } from '../templates.js';

export const SHEBANG = '#!/bin/sh\n';
/** The lines that husky 8 starts each hook with. */
export const HUSKY_8_HEAD = '#!/usr/bin/env sh\n. "$(dirname -- "$0")/_/husky.sh"\n';

const HEAD = /^(?:#!.*(?:\n|$))?(?:\s*\. .*_\/husky\.sh"?\r?(?:\n|$))?/;
const SHELL = /^#!.*\b(?:ba|da|z|k|a)?sh\b/;
/** What may keep a script from reaching its last line, or from being in the repository root by then. */
const DETOUR =
  /(?:^|[\s;&|(])(?:exec\s+[^\d<>\s]|exit\b(?!\s+[1-9])|return\b|cd\s|pushd\s|source\s)|(?:^|[;&]\s*)\s*\.\s/m;
const KEEP_STATUS = 'verify_before=$?; [ "$verify_before" -eq 0 ] || exit "$verify_before"\n';
const ASIDE = '.before-verify';

/** Puts the gate in a hook that git runs itself. */
export function joinGitHook(plan: Plan, project: Project, file: string): void {
  const text = plan.read(file) ?? '';
  const isOurs = text.includes(HASH_MARKERS.start);
  const aside = asideNames(file).find((name) => lstat(name));
  if (isOurs && aside && text.includes(ASIDE) && !isCurrent(text, project))
    return plan.write(file, wrapper(project, file, aside, text), { executable: true });

  // A link may serve other hooks too, and a hook that is not executable was switched off.
  const isShell = SHELL.test(text) || !(text.startsWith('#!') || text.includes('\0'));
  const canEdit = !lstat(file) || (!isLink(file) && isShell && isExecutable(file));
  if (isOurs || canEdit || gateIn(text) === 'runs') return joinShellScript(plan, project, file, SHEBANG, true);

  if (aside) {
    const hint = `Merge or delete one of them, and run again.`;
    throw new VerifyError(`${plan.name(file)} must move aside, but ${plan.name(aside)} is in the way.`, hint);
  }
  // One script often serves many hooks and asks which it is, so it keeps its name, in a folder of the same depth.
  const [renamed, relocated] = asideNames(file);
  const asksItsName = /basename|\$\{0##/i.test(text);
  const linksToSibling = isLink(file) && !/^(?:\.\.|\/)/.test(fs.readlinkSync(file));
  const target = asksItsName && !linksToSibling ? relocated : renamed;
  if (asksItsName && linksToSibling)
    plan.notes.push(`Your hook now runs as ${plan.name(target)}: check that it knows that name.`);
  plan.move(file, target, wrapper(project, file, target));
}

/** Puts the gate in a shell script: last, so that it sees what a formatter stages, unless it might not be reached. */
export function joinShellScript(plan: Plan, project: Project, file: string, head: string, executable: boolean): void {
  const text = plan.read(file) ?? head;
  const block = new MarkedBlock(plan.name(file), HASH_MARKERS);
  const theirs = block.remove(text);
  if (theirs === text ? gateIn(text) === 'runs' : isCurrent(text, project))
    return plan.write(file, text, { executable });

  const bodyAt = startOfBody(theirs);
  const code = theirs.slice(bodyAt).replace(/^\s*#.*/gm, '');
  const isFirst = isPush(file) || DETOUR.test(code);
  const body = (isFirst || code.trim() === '' ? '' : KEEP_STATUS) + gateScript(project, file);
  // A block that still fires stays where it is, since the user may have put it there.
  const isKept = theirs !== text && gateIn(text) === 'runs';
  const next = isKept
    ? block.put(text, (text.includes('verify_before=') ? KEEP_STATUS : '') + gateScript(project, file))
    : block.put(theirs, body, isFirst ? bodyAt : theirs.length);
  plan.write(file, next, { executable });
}

/** Where a script's own commands begin. */
export function startOfBody(script: string): number {
  return HEAD.exec(script)?.[0].length ?? 0;
}

/** A block that runs the right program stays as it is, with any flags that the user gave it. */
function isCurrent(script: string, { entry }: Project): boolean {
  return gateIn(script) === 'runs' && script.includes(` ${shellWord(entry)} `);
}

/** Takes the gate out of a hook, and restores the one that it displaced. Returns whether a hook is left. */
export function leaveHook(plan: Plan, file: string): boolean {
  const text = plan.read(file);
  if (!text?.includes(HASH_MARKERS.start)) return text !== undefined;
  const rest = new MarkedBlock(plan.name(file), HASH_MARKERS).remove(text);
  const aside = text.includes(ASIDE) ? asideNames(file).find((name) => lstat(name)) : undefined;
  const isAllOurs = ['', SHEBANG, HUSKY_8_HEAD].includes(rest);
  if (isAllOurs && aside) plan.move(aside, file);
  else if (isAllOurs) plan.remove(file);
  else plan.write(file, rest);
  if (aside && !isAllOurs)
    plan.notes.push(`${plan.name(file)} was edited, so your earlier hook is still ${plan.name(aside)}.`);
  return !isAllOurs || aside !== undefined;
}

function wrapper(project: Project, file: string, aside: string, script = SHEBANG): string {
  const earlier = `verify_earlier="$(dirname -- "$0")/"${shellWord(relativeTo(path.dirname(file), aside))}\n`;
  const call = 'if [ -x "$verify_earlier" ]; then "$verify_earlier" "$@" || exit $?; fi\n';
  const gate = gateScript(project, file);
  return new MarkedBlock(file, HASH_MARKERS).put(script, isPush(file) ? gate + earlier + call : earlier + call + gate);
}

function asideNames(file: string): [renamed: string, relocated: string] {
  return [file + ASIDE, path.join(path.dirname(file) + ASIDE, path.basename(file))];
}

function gateScript({ entry, packageManager }: Project, file: string): string {
  const run = `node ${shellWord(entry)} ${gateArguments(path.basename(file))} || exit $?`;
  // The rest of the hook, such as Git LFS, needs the same list of refs on its stdin.
  const sharingRefs = `verify_refs=$(cat)\nprintf '%s\\n' "$verify_refs" | ${run}\n[ -z "$verify_refs" ] || exec <<REFS\n$verify_refs\nREFS`;
  const [ACTION, RUN] = isPush(file) ? ['push', sharingRefs] : ['commit', run];
  return render('gate.sh', { ENTRY: shellWord(entry), INSTALL: `${packageManager} install`, ACTION, RUN });
}

function isPush(file: string): boolean {
  return path.basename(file) === 'pre-push';
}
