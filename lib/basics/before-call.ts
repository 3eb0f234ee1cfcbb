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
