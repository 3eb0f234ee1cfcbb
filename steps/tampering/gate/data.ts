export { isDeepStrictEqual as isSame } from 'node:util';

/** Settings as plain data. Code whose value we cannot know stands in it as a marked string. */
export type Data = Readonly<Record<string, unknown>>;

const MARK = '\0';

export function unknownCode(code: string): string {
  return MARK + code.replace(/[\s"'`;]|,(?=\s*[)\]}])/g, '');
}

export function isUnknown(value: unknown): value is `\0${string}` {
  return typeof value === 'string' && value.startsWith(MARK);
}

export function holdsUnknown(value: unknown): boolean {
  return (JSON.stringify(value) ?? '').includes('\\u0000');
}

/** The spreads and statements that may add to an object in ways that we cannot see. */
export function unknownKeys(data: Data): string[] {
  return Object.keys(data).filter(isUnknown);
}

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function dataAt(value: unknown, ...keys: readonly string[]): Data {
  const found = keys.reduce((inner, key) => (isData(inner) ? inner[key] : undefined), value);
  return isData(found) ? found : {};
}

export function strings(value: unknown): string[] {
  return [value].flat(3).filter((item) => typeof item === 'string');
}

export function missingFrom<T>(list: readonly T[] | undefined, items: readonly T[] | undefined): T[] {
  const known = new Set(list);
  return (items ?? []).filter((item) => !known.has(item));
}

export function shown(value: unknown): string {
  return (JSON.stringify(value) ?? 'unset').replaceAll('\\u0000', '').slice(0, 80);
}
