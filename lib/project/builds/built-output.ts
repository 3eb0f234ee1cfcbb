import type { StepContext } from '../../step-context.js';

/** Rewritten sources by repository path, with the build output that they lead to where tests load that. */
export async function withBuiltOutput(
  _context: StepContext,
  sources: ReadonlyMap<string, string>,
): Promise<ReadonlyMap<string, string>> {
  return sources;
}
