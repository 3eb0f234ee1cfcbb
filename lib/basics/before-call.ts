import fs from 'node:fs';

/** Has `notice` see each call of a method. A proxy keeps its name and its properties, such as `util.promisify.custom`. */
export function beforeCall(owner: object, name: string, notice: (self: unknown, args: unknown[]) => unknown): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== 'function') return;
  const watched = new Proxy(original, {
    apply(target, self, args: unknown[]) {
      notice(self, args);
      return Reflect.apply(target, self, args) as unknown;
    },
  });
  Reflect.set(owner, name, watched);
}

/** Has `notice` see each call of these functions of `fs`, in their callback, promise and synchronous forms. */
export function beforeFileCall(names: readonly string[], notice: (args: unknown[]) => unknown): void {
  for (const name of names.flatMap((plain) => [plain, `${plain}Sync`])) {
    for (const api of [fs, fs.promises]) beforeCall(api, name, (_, args) => notice(args));
  }
}
