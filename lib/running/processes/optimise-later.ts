import os from 'node:os';
import v8 from 'node:v8';

const FEW_CORES = 4;

/**
 * V8 optimises on threads of its own, which is free only while a core is idle. With several tools starting at once on
 * few cores it takes a third of their time, mostly for code that is soon done with. So it waits 15 times as long.
 */
export function optimiseLater(): void {
  if (os.availableParallelism() > FEW_CORES) return;
  // V8 complains on stderr of a flag that it does not know, so a version that was not tried gets none.
  const major = parseInt(process.versions.v8);
  if (major === 11 && process.versions.node.startsWith('20.')) v8.setFlagsFromString('--interrupt-budget=1000000');
  else if (major === 12 || major === 13) v8.setFlagsFromString('--invocation-count-for-turbofan=45000');
}
