import {
  areasOf,
  changedCode,
  checkFormatting,
  generatesTypes,
  groupBy,
  isComponent,
  isUninstalledAside,
  isWithin,
  nameOfCheck,
  pathsOf,
  projectChecks,
  stepOf,
  type Check,
} from '../../lib/internal.js';
import { fileKind, isScript, StepResult, type StepContext, type StepOutcome } from '../../lib/step-api.js';
import { judgeScript } from './judge-script.js';

export async function checkScripts(context: StepContext): Promise<StepResult> {
  const isAffected = await affectedTest(context);
  const all = await projectChecks(context.tree, context.config);
  const wanted: Check[] = [];
  const unchecked = [];
  for (const check of all.filter(
    (each) => (each.notRun || stepOf(each) === 'scripts') && !generatesTypes(each) && isAffected(each),
  )) {
    const why = await whyLeftOut(context, check);
    if (why === undefined) wanted.push(check);
    else if (context.wholeProject || changedCode(context).length > 0) unchecked.push({ what: nameOfCheck(check), why });
  }
  if (wanted.length === 0) return StepResult.skipped('no other check of the project applies', { unchecked });

  const outcomes: StepOutcome[] = [{ unchecked }];
  const asWritten = wanted.filter(({ adapter }) => !adapter);
  // The commands of one folder may depend on each other, so they keep their order.
  const inOrder = async (checks: readonly Check[]): Promise<void> => {
    for (const check of checks) {
      const before = check.before.filter((earlier) => !checks.includes(earlier));
      outcomes.push({ ...(await judgeScript(context, { ...check, before })), covered: coveredBy(context, check) });
      context.soFar(joined(outcomes));
    }
  };
  const formatting = async (): Promise<unknown> => outcomes.push(await checkFormatting(context, all));
  await Promise.all([formatting(), ...[...groupBy(asWritten, ({ dir }) => dir).values()].map(inOrder)]);
  return StepResult.of({ ...joined(outcomes), filesChecked: context.changes.matching().length });
}

async function whyLeftOut(context: StepContext, check: Check): Promise<string | undefined> {
  if (check.notRun) return check.notRun;
  if (check.afterCoverage && !context.wholeProject)
    return 'it needs the coverage of every test, which `verify gate` measures';
  const owner = (await context.tree.packages()).ownerOf(check.dir);
  return owner && (await isUninstalledAside(context, owner.dir)) ? 'its package is not installed' : undefined;
}

/** A check sees its own folder, the packages that it depends on, and the settings above it. */
async function affectedTest(context: StepContext): Promise<(check: Check) => boolean> {
  if (context.wholeProject) return () => true;
  const [areaOf, packages] = await Promise.all([areasOf(context), context.tree.packages()]);
  const everything = pathsOf([...context.changes.files, ...context.changes.ignored]);
  const code = pathsOf(changedCode(context));
  return ({ dir, kind }) => {
    const home = packages.ownerOf(dir)?.dir ?? '';
    const reaches = (file: string): boolean => {
      const isSetting = ['config', 'other'].includes(fileKind(file)) && areaOf(file).holds(`${home}/package.json`);
      return isSetting || areaOf(file).isInDependent(`${home}/package.json`);
    };
    const readsDocuments = kind === 'lint' || kind === 'format' || kind === 'other';
    return (readsDocuments ? everything : code).some((file) => isWithin(home, file)) || code.some(reaches);
  };
}

function coveredBy({ changes }: StepContext, { kind, dir }: Check): string[] {
  if (kind !== 'lint' && kind !== 'types') return [];
  return changes.matching().filter((file) => isWithin(dir, file) && (isScript(file) || isComponent(file)));
}

function joined(outcomes: readonly StepOutcome[]): StepOutcome {
  return {
    findings: outcomes.flatMap(({ findings = [] }) => findings),
    notes: outcomes.flatMap(({ notes = [] }) => notes),
    unchecked: outcomes.flatMap(({ unchecked = [] }) => unchecked),
    covered: outcomes.flatMap(({ covered = [] }) => covered),
  };
}
