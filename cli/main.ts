/** A command takes the arguments after its name and returns the exit code. A VerifyError becomes exit code 2. */
type Command = { run(args: string[]): Promise<number> };

// Each is loaded on demand: `hook pre-tool` runs before every command an agent types.
const COMMANDS: Record<string, () => Promise<Command>> = {
  boundaries: () => import('./commands/boundaries.js'),
  clean: () => import('./commands/clean.js'),
  daemon: () => import('./commands/daemon.js'),
  doctor: () => import('./commands/doctor.js'),
  hook: () => import('./commands/hook.js'),
  init: () => import('./commands/init.js'),
  merge: () => import('./commands/merge.js'),
  replay: () => import('./commands/replay.js'),
  rule: () => import('./commands/rule.js'),
  stats: () => import('./commands/stats.js'),
  task: () => import('./commands/task.js'),
  waive: () => import('./commands/waive.js'),
};

export async function main(argv: string[]): Promise<number> {
  const [name = '', ...args] = argv;
  try {
    if (name === 'help' || argv.includes('--help') || argv.includes('-h') || name === '--version' || name === '-v') {
      return (await import('./help.js')).printHelp(argv);
    }
    if (Object.hasOwn(COMMANDS, name)) return await (await (COMMANDS[name] as () => Promise<Command>)()).run(args);
    return await (await import('./commands/check.js')).run(argv);
  } catch (error) {
    const { printError } = await import('./print-error.js');
    printError(error, argv);
    return 2;
  }
}
