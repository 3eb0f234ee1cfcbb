const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Calls back at the first signal. A second means that the person will not wait. Returns what undoes this. */
export function onInterrupt(stop: () => void): () => void {
  let count = 0;
  const onSignal = (): void => (count++ > 0 ? process.exit() : stop());
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => SIGNALS.forEach((signal) => process.off(signal, onSignal));
}
