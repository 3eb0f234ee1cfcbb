import { remember } from '../../../basics/memo.js';
import { readEntry } from '../../../running/state/entry-files.js';
import { isScript } from '../../../source/file-kind.js';
import type { StepContext } from '../../../step-context.js';
import type { Footprint, Suite } from '../../types.js';
import type { SelectedProject } from '../select-suites.js';
import { retrace } from './outline.js';
import { firstDifference, partFinder, type SourceSpan } from './source-places.js';
import { TestRecords, type SuiteRecord } from './test-records.js';
import type { Compiled } from './tracer.js';

/** Answers whether a footprint covers a span of the source. */
export class Footprints {
  private readonly compiled = new Map<string, Compiled | undefined>();
  private readonly finders = new Map<string, ReturnType<typeof partFinder>>();
  private readonly parts = new Map<string, number[]>();

  constructor(private readonly records: TestRecords) {}

  /** `span` is in the version of the module that has the outline `id`. Undefined where there is no telling. */
  cover(footprint: Footprint, id: string | undefined, span: SourceSpan): boolean | undefined {
    const outline = this.records.outline(id);
    const compiled = id && this.compiledOf(id);
    if (!outline || !compiled) return undefined;
    const find = remember(this.finders, id, () => partFinder(compiled, outline));
    const parts = remember(this.parts, JSON.stringify([id, span]), () => find(span));
    const entered = retrace(footprint, outline);
    return entered && parts.length > 0 ? parts.some((part) => entered.has(part)) : undefined;
  }

  /** A guess, made before `source` has been compiled, at whether a suite executes what is new in it. */
  coverFirstEdit(footprint: Footprint, source: string): boolean {
    const [id] = footprint;
    return this.cover(footprint, id, firstDifference(this.compiledOf(id)?.source ?? '', source)) ?? false;
  }

  private compiledOf(id: string): Compiled | undefined {
    return remember(this.compiled, id, () => readEntry<Compiled>(this.records.dir, `${id}.code`));
  }
}

/** Tells whether a suite may execute a span of a file. The answer is no only where its record proves it. */
export async function executedCode(
  context: StepContext,
  selected: SelectedProject,
): Promise<(suite: Suite, file: string, span: SourceSpan) => boolean> {
  const records = await TestRecords.open(context, selected);
  if (!records) return () => true;
  records.load(selected.selected);
  const footprints = new Footprints(records);
  const files = await context.tree.files();
  // What a build made of a file shows in the record under another name.
  const isBuilt = ([file, [stamp]]: [string, SuiteRecord['files'][string]]): boolean =>
    isScript(file) && !files.has(file) && stamp !== 'ENOENT';
  const proofOf = (suite: Suite): SuiteRecord | undefined => {
    const { record, pending } = records.standingOf(suite) ?? {};
    return record && pending?.length === 0 && !Object.entries(record.files).some(isBuilt) ? record : undefined;
  };
  const proofs = new Map<Suite, SuiteRecord | undefined>();
  return (suite, file, span) => {
    const record = remember(proofs, suite, () => proofOf(suite));
    if (!record) return true;
    const [stamp, footprint] = record.files[file] ?? [];
    return footprint
      ? footprints.cover(footprint, records.currentOutline(record, file), span) !== false
      : stamp !== undefined;
  };
}
