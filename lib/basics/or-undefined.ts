/** The result, or undefined if the attempt throws. For work whose failure needs no explaining. */
export function orUndefined<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch {
    return undefined;
  }
}
