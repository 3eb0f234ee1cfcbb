import { z } from 'zod';

const text = z.string().min(1);
const texts = z.array(text);
const glob = text.refine((value) => !/\\(?:\w|\*\*)/.test(value), 'write paths with forward slashes');
const globList = z.array(glob);
const globs = z.union([glob, globList.min(1)], { error: 'expected a glob or a list of globs' });
const count = z.int().min(0);
const argv = z
  .array(z.string())
  .min(1)
  .refine(([program]) => program !== '', 'the first entry must name a program');
const stepName = z.string().regex(/^[^\s,/]+$/, 'expected a name without spaces, commas or slashes');

const context = z.strictObject({
  path: globs.describe('The files of this context.'),
  dependsOn: texts.optional().describe('Contexts that it may import.'),
  public: globList.optional().describe('The only files that other contexts may import.'),
  forbidPackages: texts.optional().describe('Packages that it may not import.'),
  ownsPackages: texts.optional().describe('Packages that no other context may import.'),
  forbidWords: texts.optional().describe('Words that its identifiers and strings may not contain.'),
});

const scope = z.strictObject({ path: globs, dependsOn: texts.optional() });

const command = z.strictObject({
  name: stepName,
  files: globs.optional().describe('Run only when one of these changes. Default: any file.'),
  run: argv
    .refine(
      (words) => words.every((word) => word === '{files}' || !word.includes('{files}')),
      '"{files}" must be an argument of its own, since no shell splits it',
    )
    .describe('The program and its arguments. "{files}" stands for the matching files.'),
});

const tests = z
  .strictObject({
    runner: z.enum(['jest', 'vitest', 'node', 'mocha', 'bun', 'command']).optional().describe('Default: detected.'),
    command: argv.optional().describe('The program and arguments of the "command" runner.'),
    env: z.record(z.string(), z.string()).optional().describe('Variables for every test run.'),
  })
  .refine(({ runner, command }) => runner !== 'command' || command, {
    path: ['runner'],
    error: 'the "command" runner needs "command": ["program", "argument"]',
  });

/** Every name in a `dependsOn` must be a sibling key. */
function knownDependencies(entries: Record<string, { dependsOn?: string[] }>, check: z.RefinementCtx): void {
  const known = Object.keys(entries);
  for (const [name, { dependsOn = [] }] of Object.entries(entries)) {
    for (const [index, unknown] of dependsOn.entries()) {
      if (known.includes(unknown)) continue;
      const message = `"${unknown}" is not defined`;
      check.addIssue({ code: 'custom', path: [name, 'dependsOn', index], message, params: { unknown, known } });
    }
  }
}

function distinctNames(commands: { name: string }[], check: z.RefinementCtx): void {
  const taken = new Set<string>();
  for (const [index, { name }] of commands.entries()) {
    const message = `a step is already named "${name}", so choose another name`;
    if (taken.has(name)) check.addIssue({ code: 'custom', path: [index, 'name'], message });
    taken.add(name);
  }
}

function namesWhatToIgnore(entries: string[]): boolean {
  return entries.length === 0 || entries.some((entry) => !entry.startsWith('!'));
}

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1).optional().describe('The format of this file. Default: 1.'),
  ignore: globList
    .refine(namesWhatToIgnore, 'with only "!" entries, every other file would be ignored')
    .optional()
    .describe('Globs of files that are not judged.'),
  carry: globList.optional().describe('Globs of git-ignored files that the tools need.'),
  severity: z
    .record(z.string(), z.enum(['error', 'warning', 'off']))
    .optional()
    .describe('By "step" or "step/rule".'),
  timeoutSeconds: z.number().positive().max(86_400).optional().describe('The longest that one step may take.'),
  budget: z
    .strictObject({
      commit: z
        .union([z.number().positive().max(86_400), z.literal(false)], { error: 'expected seconds above 0, or false' })
        .optional()
        .describe('Seconds for the commit hook, or false for no limit. The push runs what is left. Default: 90.'),
    })
    .optional(),
  tests: tests.optional(),
  scripts: z
    .strictObject({ skip: texts.optional().describe('Names of package.json scripts that are not to be run.') })
    .optional(),
  mutation: z
    .strictObject({
      include: globList.optional().describe('Mutate only these files.'),
      exclude: globList.optional().describe('Never mutate these files.'),
      maxMutants: z.int().min(1).optional().describe('The most mutants in one run, except in gate. Default: 60.'),
    })
    .optional(),
  boundaries: z
    .strictObject({ contexts: z.record(z.string(), context).superRefine(knownDependencies).optional() })
    .optional(),
  constraints: z
    .strictObject({
      maxFileLines: z.int().min(1).optional().describe('Default: 500.'),
      risk: z
        .array(z.strictObject({ path: globs, maxChangedLines: count.optional(), maxChangedFiles: count.optional() }))
        .optional()
        .describe('The largest change allowed in risky paths.'),
    })
    .optional(),
  rules: z
    .strictObject({
      draftCommand: argv.optional().describe('For "verify rule new": reads a prompt on stdin and prints a rule.'),
    })
    .optional(),
  scopes: z
    .record(z.string(), scope)
    .superRefine(knownDependencies)
    .optional()
    .describe('Parts of the repository whose dependencies neither imports nor package.json show.'),
  commands: z.array(command).superRefine(distinctNames).optional().describe('Any tool as a step.'),
  plugins: texts.optional().describe('Modules whose default export is a Step class, or a list of them.'),
  waivers: z
    .strictObject({ selfService: texts.optional().describe('Steps whose findings need no person to waive.') })
    .optional(),
});

/** The schema for editors, which the build writes to dist/schema.json. */
export function jsonSchema(): object {
  return { ...z.toJSONSchema(configSchema, { target: 'draft-7' }), allowComments: true, allowTrailingCommas: true };
}
