import fc from 'fast-check';

/** The same values on every run. Set VERIFY_SEED and VERIFY_SAMPLES to look further. */
export function samples(arbitrary, count) {
  const { VERIFY_SEED = 1, VERIFY_SAMPLES = count } = process.env;
  return fc.sample(arbitrary, { seed: Number(VERIFY_SEED), numRuns: Number(VERIFY_SAMPLES), unbiased: true });
}
