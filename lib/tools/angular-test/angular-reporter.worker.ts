// A vitest reporter that hands vitest, with Angular's build loaded, to angular.worker.ts before any test runs.

export default class HandOver {
  /** Vitest waits for this, and it never ends. */
  onInit(vitest: unknown): Promise<never> {
    (Reflect.get(process, 'verifyTakeVitest') as (taken: unknown) => void)(vitest);
    return new Promise(() => {});
  }
}
