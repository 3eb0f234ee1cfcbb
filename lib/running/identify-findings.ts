import { stripVTControlCharacters } from 'node:util';
import { hash } from '../basics/hash.js';
import { remember } from '../basics/memo.js';
import type { Finding } from '../report/types.js';
import type { FindingInput, StepResult } from '../step-result.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Judgement } from './open-judgement.js';

const MAX_TEXT = 4000;

/** Text from a step or a tool, without colours or private paths. */
export function cleanText(text: unknown, workspace: Workspace): string {
  const hidden = workspace.hidePrivatePaths(stripVTControlCharacters(String(text).slice(0, 10 * MAX_TEXT)));
  return hidden.trim().slice(0, MAX_TEXT);
}

/** Turns a step's findings into the report's, each with an id that survives edits elsewhere in its file. */
export async function identifyFindings(step: string, result: StepResult, judgement: Judgement): Promise<Finding[]> {
  const { workspace, tree } = judgement;
  const linesByFile = new Map<string, Promise<string[]>>();
  const lineText = async (file: string, line: number): Promise<string> => {
    const read = async (): Promise<string[]> => (await tree.read(file).catch(() => ''))?.split('\n') ?? [];
    return (await remember(linesByFile, file, read))[line - 1]?.slice(0, 500).replace(/\s+/g, '') ?? '';
  };

  const unexplained = result.status === 'failure' && result.findings.length === 0;
  const inputs: readonly FindingInput[] = unexplained
    ? [{ rule: 'failed', message: `${step} failed.` }]
    : result.findings;
  const occurrences = new Map<string, number>();
  const findings: Finding[] = [];
  for (const input of inputs) {
    const file = input.file ? workspace.toRepositoryPath(input.file) : undefined;
    const line = counted(input.line);
    const rule = String(input.rule ?? step);
    const message = cleanText(input.message ?? rule, workspace);
    const subject = input.fingerprint ?? [message, file && line ? await lineText(file, line) : ''];
    const identity = hash(step, rule, file, subject);
    const occurrence = occurrences.get(identity) ?? 0;
    occurrences.set(identity, occurrence + 1);
    const byDefault = result.status === 'failure' ? 'error' : 'warning';
    findings.push({
      id: hash(identity, occurrence).slice(0, 8),
      rule,
      severity: (input.severity ?? byDefault) === 'warning' ? 'warning' : 'error',
      file,
      line,
      column: line && counted(input.column),
      message,
      hint: input.hint ? cleanText(input.hint, workspace) : undefined,
    });
  }
  return findings;
}

function counted(position: number | undefined): number | undefined {
  return Number.isInteger(position) && Number(position) >= 1 ? position : undefined;
}
