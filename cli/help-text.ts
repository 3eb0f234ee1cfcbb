const OUTPUT = `  --format NAME     pretty, json, sarif, github or markdown
  --json            short for --format json
  --output FILE     also write the unabridged JSON report to FILE`;
const SINCE = '  --since REF       judge against the merge base with REF';
const STAGED = '  --staged          judge exactly what git commit would record';
const RUN = `  --only a,b        run only these steps
  --skip a,b        leave these steps out
  --no-cache        reuse no earlier result
${OUTPUT}`;

export const OVERVIEW = `Usage: verify [command] [flags]

Check a change
  verify            the working tree against HEAD
  verify loop       all but mutation, within a time budget
  verify mutate     mutation only
  verify gate       the whole project, before a merge

${STAGED}
  --hook            with --staged: stop at budget.commit; the push does the rest
${SINCE}
${RUN}

Set up
  verify init       install the hooks and /verify
  verify doctor     show whether the gate will fire, and which steps will run
  verify replay     what the last commits would have met
  verify daemon     show, start or stop what is kept warm
  verify clean      remove the cache and the private copies

Work
  verify task       record success criteria before the work, and close it
  verify waive      record an exception for a finding
  verify rule       make, test, list and add convention rules
  verify boundaries show the map of contexts
  verify merge      join the reports of a sharded gate
  verify stats      what the steps have caught here
  verify hook       answer a coding agent's hook, or git's pre-push

Run verify COMMAND --help for its flags.
Exit codes: 0 verified, 1 the change has problems, 2 could not verify.
`;

export const COMMAND_HELP: Readonly<Record<string, string>> = {
  loop: `verify loop [flags]

Runs every step but mutation. What does not fit the budget is deferred.

  --budget SECONDS  default 180
${STAGED}
${SINCE}
${RUN}`,

  mutate: `verify mutate [flags]

Mutates the changed lines, and blocks if the tests do not notice.

  --html FILE       write the mutation report as one offline page
${STAGED}
${SINCE}
${RUN}`,

  gate: `verify gate [flags]

Checks the whole project, against the merge base with the default branch,
with no budget, cache or mutant cap.

  --shard I/N       run part I of N; verify merge joins the parts
${SINCE}
${RUN}`,

  merge: `verify merge FILE-OR-FOLDER... [flags]

Joins the reports of verify gate --shard I/N --output FILE. Exits with 2 if a
shard is missing or repeated, or judged another tree or base.

${OUTPUT}`,

  stats: `verify stats [--json]

Shows what each step and rule caught on this machine, how long runs take, the
rounds from red to green, the share of work with task criteria, and the recent
commits that were never verified.`,

  init: `verify init [flags]

Installs the git hooks, /verify and the agents' hooks.

  --agent NAME      set up this agent; may be repeated
  --manager NAME    lefthook, husky or git
  --ci github       write a workflow that runs the gate
  --hooks-only      install this clone's git hooks, and nothing else
  --dry-run         say what would be written, and write nothing
  --uninstall       remove what init wrote`,

  doctor: `verify doctor [--compare] [--json]

Shows whether the gate will fire, which steps will run, how each of the
project's checks is run, and a fix for each problem. Exits with 1 if the gate
would not fire.

  --compare         run each check in place and through verify, and exit with 1
                    if they disagree`,

  replay: `verify replay [flags]

Judges each of the last commits against its parent, and changes nothing.

  --last N          how many commits; default 10
  --from REF        start there, not at HEAD
  --only a,b        run only these steps
  --skip a,b        leave these steps out
  --json            one line of JSON`,

  daemon: `verify daemon status|start|stop [--json]

The daemon keeps this worktree's linter, type checker and test processes warm.
It starts by itself, except under CI or VERIFY_DAEMON=0, and ends when idle.`,

  clean: `verify clean [--json]

Ends the daemon, and removes the cache, the private copies and the record of
what each test executes. History, approvals and the task stay.`,

  waive: `verify waive ID... --reason TEXT

Records an exception in .verify/waivers.json. A person must confirm it at a
terminal, unless the finding's step is listed in waivers.selfService.

  --report FILE     also look for the ids in this JSON report, such as CI's`,

  task: `verify task start [TITLE] [flags]
       verify task show|done|drop

start records success criteria, which every run in this worktree enforces.
show prints them, done closes the task if they hold, and drop abandons it.

  --allow GLOB      change only these files; may be repeated
  --max-files N     change at most N files
  --max-lines N     change at most N lines
  --no-new-dependencies
  --check COMMAND   must pass at task done; may be repeated`,

  rule: `verify rule new NAME --bad CODE --why TEXT [--good CODE] [--from FILE]
       verify rule test [NAME...]
       verify rule list
       verify rule add PATH-OR-PACKAGE

new drafts a rule from a bad example and checks it. test runs each rule's
examples, list shows what is on, and add copies rules into .verify/rules.`,

  boundaries: `verify boundaries [--format text|mermaid|json] [--suggest]

Prints the map of contexts with violations marked. --suggest drafts a
configuration from today's imports.`,

  hook: `verify hook pre-tool|stop --agent NAME
       verify hook pre-push

Answers a coding agent's hook, or git's, whose payload is on stdin. pre-push
runs what the commit hook had no time for. init installs these.`,
};
