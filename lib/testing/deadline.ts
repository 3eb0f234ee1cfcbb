const TICK_MS = 50;

/**
 * Calls `expire` after `ms`, counted in ticks rather than by the clock: a machine that stalls or sleeps misses
 * ticks, so it gets longer. Returns the function that cancels it.
 */
export function startDeadline(ms: number | undefined, expire: () => void): () => void {
  if (ms === undefined) return () => {};
  let ticks = Math.ceil(ms / TICK_MS);
  const timer = setInterval(() => {
    if (--ticks === 0) expire();
  }, TICK_MS);
  return () => clearInterval(timer);
}
