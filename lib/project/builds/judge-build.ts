import { isWithin, joinPath } from '../../basics/repository-paths.js';
import type { StepContext } from '../../step-context.js';
import type { FindingInput } from '../../step-result.js';
import { VerifyError } from '../../verify-error.js';
import type { CheckKind } from '../checks/types.js';
import { BuildFailed } from './build-failed.js';
import { Builder, isUntouched } from './builder.js';
import type { Product, Recipe } from './types.js';

const RULE = 'build-failed';
/** "src/a.ts(3,7): error …", "src/a.ts:3:7" and "src/a.ts (3:7)". */
const PLACE = /([\w@.[\]()+$/\\-]+\.\w+) ?[(:](\d+)[,:](\d+)\)?:?/;
const COMPLAINT = /error|✘|×|failed|cannot|not found/i;

/** Throws if the change is to blame for a failed build, or if nothing can be checked without it. */
export async function judgeBuild(
  context: StepContext,
  recipe: Recipe,
  { failure, files }: Product,
  kind: CheckKind,
): Promise<void> {
  if (!failure) return;
  // Among type errors, a compiler's goes by its code.
  const ruleOf = ({ message }: FindingInput): string => (kind === 'types' && /\bTS\d+/.exec(message)?.[0]) || RULE;
  const findings = (await describe(context, recipe, failure)).map((finding) => ({ ...finding, rule: ruleOf(finding) }));
  const before = context.wholeProject && !recipe.isOptional ? undefined : await failureInBase(context, recipe);
  const isMissingTool = /: (?:command )?not found$|is not recognized as/m.test(failure.output);
  if (!before && !isMissingTool) throw new BuildFailed(findings);

  const old = before ? (await describe(context, recipe, before)).map(({ fingerprint }) => fingerprint) : [];
  const added = findings.filter(({ line, fingerprint }) => {
    const at = old.indexOf(fingerprint);
    return at === -1 ? line !== undefined : old.splice(at, 1).length === 0;
  });
  if (added.length > 0) throw new BuildFailed(added);
  const hasOutput = Object.keys(files).some((file) => recipe.outputs.some((output) => isWithin(output, file)));
  const isDispensable = recipe.isOptional || (recipe.outputs.length === 0 && !isMissingTool);
  if (hasOutput || isDispensable || (before && (await isUntouched(context, recipe)))) return;
  const hint = `Make \`${failure.text}\` pass in ${failure.dir || 'the root'}; the dependencies may need installing.`;
  throw new VerifyError(`${findings[0]?.message} The change is not the cause, but cannot be checked without it.`, hint);
}

/** Undefined if the base builds, or does not build in this way. */
async function failureInBase(context: StepContext, recipe: Recipe): Promise<Product['failure']> {
  const builder = await Builder.of(context, context.base);
  const { tree } = builder;
  const isAsBefore = recipe.commands.every(
    ({ env: { npm_lifecycle_event: script, npm_lifecycle_script: text } }) =>
      script === undefined || [...tree.units].some((unit) => tree.manifest(unit).scripts?.[script] === text),
  );
  if (!tree.has(recipe.dir) || !tree.units.has(recipe.dir) || !isAsBefore) return undefined;
  const made = new Map<string, Product>();
  for (const each of await builder.inOrder([recipe])) made.set(each.id, await builder.product(context, each, made));
  return made.get(recipe.id)?.failure;
}

/** A finding for each error that names a place in the tree, or else one for the whole build. */
async function describe(
  context: StepContext,
  recipe: Recipe,
  { text, dir, output }: NonNullable<Product['failure']>,
): Promise<FindingInput[]> {
  const files = await context.tree.files();
  const title = `\`${text.slice(0, 60)}\` fails${dir && ` in ${dir}`}`;
  const hint = `Fix it, and check with \`${text}\` in ${dir || 'the root'}. Checks need the output of this build.`;
  const lines = output.split('\n').map((line) => line.trim());
  const located = lines.flatMap((line, at): FindingInput[] => {
    const [place, name = '', row, column] = PLACE.exec(line) ?? [];
    const spelt = name.replaceAll('\\', '/').replace(/^[[(]/, '');
    const file = [joinPath(dir, spelt), joinPath(spelt)].find((each) => files.has(each));
    // A bundler puts the place on a line of its own, after the message.
    const said = [line.replace(place ?? '', ''), ...lines.slice(Math.max(at - 3, 0), at).reverse()].find((each) =>
      COMPLAINT.test(each),
    );
    if (!file || !said || /\bwarning\b/i.test(line)) return [];
    const message = said.replace(/^\W*(?:error\W*\s)?/i, '');
    return [
      {
        rule: RULE,
        file,
        line: Number(row),
        column: Number(column),
        message: `${title}: ${message}`,
        hint,
        fingerprint: `${file} ${message}`,
      },
    ];
  });
  const cause = lines.find((line) => COMPLAINT.test(line) && !/^(?:at |npm |throw )/.test(line)) ?? lines.at(-1);
  const file = [joinPath(recipe.dir, 'package.json')].find((each) => files.has(each));
  return located.length > 0
    ? located
    : [{ rule: RULE, file, message: `${title}${cause ? `: ${cause}` : '.'}`, hint, fingerprint: text }];
}
