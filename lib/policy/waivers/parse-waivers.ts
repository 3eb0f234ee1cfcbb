import jsonc from 'jsonc-parser';
import { hash } from '../../basics/hash.js';
import { refuseNewerVersion } from '../../running/state/format-version.js';
import { positionFinder } from '../../source/positions.js';
import { VerifyError } from '../../verify-error.js';
import { WAIVERS_FILE, type StoredWaiver } from './types.js';

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };
const CONFLICT_MARKER = /^(?:<{7}|={7}|>{7}|\|{7}).*$/gm;
const NOT_A_WAIVER = ['version', '$schema'];
const FIELDS = ['id', 'step', 'rule', 'file', 'reason'];

interface Entry {
  id: unknown;
  value: unknown;
  offset: number;
}

/** Reads our own layout and any that a person might invent, so that no waiver goes unnoticed. */
export function parseWaivers(text: string): StoredWaiver[] {
  const errors: jsonc.ParseError[] = [];
  const root = parseTree(text, errors);
  const [error] = errors;
  if (error) {
    const hint = text.match(CONFLICT_MARKER)
      ? 'Delete the conflict markers and keep the lines of both sides.'
      : `Repair it, or restore it from git. Add waivers with \`npx verify waive\`, not by hand.`;
    const { line } = positionFinder(text)(error.offset);
    throw new VerifyError(`${WAIVERS_FILE}, line ${line}: this is not valid JSON.`, hint);
  }
  refuseNewerVersion(WAIVERS_FILE, root && jsonc.findNodeAtLocation(root, ['version'])?.value);
  return waiversIn(root, text);
}

/** What can be read of a committed file, however damaged: repairing it must not need every approval again. */
export function salvageWaivers(text: string): StoredWaiver[] {
  const unmarked = text.replace(CONFLICT_MARKER, '');
  return waiversIn(parseTree(unmarked, []), unmarked);
}

export function storedWaiver(id: string, fields: Record<string, unknown>, line = 0): StoredWaiver {
  const text = (name: string): string | undefined => (typeof fields[name] === 'string' ? fields[name] : undefined);
  const present = Object.entries(fields).filter(([, value]) => value !== undefined);
  return {
    id,
    step: text('step') ?? '',
    rule: text('rule') ?? '',
    file: text('file'),
    message: text('message'),
    reason: text('reason') ?? '',
    line,
    digest: hash(
      id,
      present.sort(([a], [b]) => (a < b ? -1 : 1)),
    ),
    fields,
  };
}

function parseTree(text: string, errors: jsonc.ParseError[]): jsonc.Node | undefined {
  try {
    return jsonc.parseTree(text, errors, OPTIONS);
  } catch {
    // Nesting deep enough to overflow the stack.
    errors.push({ error: 1, offset: 0, length: 0 });
    return undefined;
  }
}

function waiversIn(root: jsonc.Node | undefined, text: string): StoredWaiver[] {
  const position = positionFinder(text);
  return (root ? entriesOf(root, undefined) : []).map(({ id, value, offset }) => {
    const entry = typeof value === 'object' && value !== null ? value : { reason: value };
    const { id: ownId, ...fields } = entry as Record<string, unknown>;
    return storedWaiver(String(ownId ?? id ?? 'unnamed'), fields, position(offset).line);
  });
}

/** Works on the syntax tree, because a merge can leave one id twice. */
function entriesOf(node: jsonc.Node, key: string | undefined): Entry[] {
  const { type, children = [], offset } = node;
  if (type === 'array') return children.flatMap((child) => entriesOf(child, undefined));
  if (type !== 'object') {
    return [key === undefined ? { id: node.value, value: undefined, offset } : { id: key, value: node.value, offset }];
  }
  const properties = children.flatMap(({ children: [name, value] = [] }) =>
    value ? [{ name: String(name?.value), value }] : [],
  );
  const isWaiver = properties.some(({ name }) => FIELDS.includes(name)) || /^[0-9a-f]{8}$/.test(key ?? '');
  if (isWaiver) return [{ id: key, value: jsonc.getNodeValue(node), offset }];
  return properties.flatMap(({ name, value }) => (NOT_A_WAIVER.includes(name) ? [] : entriesOf(value, name)));
}
