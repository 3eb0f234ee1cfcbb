import { isCollection, isMap, isNode, isScalar, isSeq, parseDocument, stringify } from 'yaml';
import type { Document, Node, Pair } from 'yaml';
import { VerifyError } from '../../../lib/verify-error.js';
import { insertLines, removeLines } from './text-file.js';

type Path = (string | number)[];

/** Edits YAML as lines of text, because printing a parsed document again would restyle all of it. */
export class YamlDocument {
  constructor(
    private readonly file: string,
    public text: string,
  ) {}

  /** With aliases and merge keys resolved. */
  get(path: Path): unknown {
    return path.reduce((value: unknown, key) => (value as Record<string, unknown> | null)?.[key], this.parse().toJS());
  }

  /** Adds a key that is not there yet, and any missing parents. */
  set(path: Path, value: unknown): void {
    const [key, parentPath] = [String(path.at(-1)), path.slice(0, -1)];
    if (parentPath.length > 0 && this.get(parentPath) === undefined) this.set(parentPath, { [key]: value });
    else this.addChild(parentPath, { [key]: value });
  }

  append(path: Path, item: unknown): void {
    this.addChild(path, [item]);
  }

  /** Removes a value, and then each parent that this leaves empty. */
  remove(path: Path): void {
    const document = this.parse();
    const parentPath = path.slice(0, -1);
    const parent = nodeAt(document, parentPath);
    const node = nodeAt(document, path);
    if (!isCollection(parent) || !node) return;
    if (parent.items.length === 1 && parentPath.length > 0) return this.remove(parentPath);
    const first = isMap(parent) ? (pairAt(document, path)?.key as Node) : node;
    if (parent.flow) this.removeFromFlow(first.range?.[0] ?? 0, node.range?.[1] ?? 0);
    else this.text = removeLines(this.text, this.lineStart(first), this.lineEnd(node));
  }

  /** Takes an item out with the comma before it, or for the first, the one after it. */
  private removeFromFlow(start: number, end: number): void {
    const [before, after] = [this.text.slice(0, start), this.text.slice(end)];
    this.text = /,\s*$/.test(before) ? before.replace(/,\s*$/, '') + after : before + after.replace(/^\s*,\s*/, '');
  }

  private addChild(path: Path, children: object): void {
    const document = this.parse();
    const parent = nodeAt(document, path);
    const isEmpty = !parent || (isScalar(parent) && parent.source === '');
    const fits = Array.isArray(children) ? isSeq(parent) : isMap(parent);
    if (!isEmpty && !fits) {
      const hint = 'Write that part out in full, without an alias or a merge key, and run again.';
      throw new VerifyError(`The gate cannot be added to "${path.join('.')}" in ${this.file}.`, hint);
    }
    if (!parent && path.length > 0)
      throw new VerifyError(`${this.file} inherits "${path.join('.')}".`, 'Write it out in full, and run again.');
    if (isCollection(parent) && parent.flow) {
      const last = parent.items.at(-1);
      const at = ((isNode(last) ? last : (last as Pair | undefined)?.value) as Node | undefined)?.range?.[1];
      // JSON is YAML's flow style too.
      const added = `${at === undefined ? '' : ', '}${JSON.stringify(children).slice(1, -1)}`;
      const position = at ?? (parent.range?.[0] ?? 0) + 1;
      this.text = this.text.slice(0, position) + added + this.text.slice(position);
      return void this.parse();
    }
    const key = pairAt(document, path)?.key as Node | undefined;
    const column = isEmpty ? (key ? this.column(key) + 2 : 0) : this.column(parent);
    const lines = stringify(children, { lineWidth: 0 }).replace(/^(?=.)/gm, ' '.repeat(column));
    const at = path.length === 0 ? this.text.length : this.lineEnd(isEmpty ? (key as Node) : parent);
    this.text = insertLines(this.text, at, lines);
    this.parse();
  }

  private parse(): Document {
    const document = parseDocument(this.text, { merge: true });
    const [error] = document.errors;
    if (!error) return document;
    const message = `${this.file} is not valid YAML: ${error.message.split('\n')[0]?.replace(/:$/, '')}.`;
    throw new VerifyError(message, 'Nothing was changed. Repair that file, and run again.');
  }

  private lineStart(node: Node): number {
    return this.text.slice(0, node.range?.[0]).lastIndexOf('\n') + 1;
  }

  private column(node: Node): number {
    return (node.range?.[0] ?? 0) - this.lineStart(node);
  }

  /** Just after the last line that holds a value of the node; comments below it are not the node's. */
  private lineEnd(node: Node): number {
    const last = isCollection(node) && !node.flow ? node.items.at(-1) : undefined;
    const inner = isNode(last) ? last : ((last as Pair | undefined)?.value ?? (last as Pair | undefined)?.key);
    if (isNode(inner)) return this.lineEnd(inner);
    const newline = this.text.indexOf('\n', (node.range?.[1] ?? 0) - 1);
    return newline < 0 ? this.text.length : newline + 1;
  }
}

function nodeAt(document: Document, path: Path): Node | undefined {
  const node = path.length === 0 ? document.contents : document.getIn(path, true);
  return isNode(node) ? node : undefined;
}

function pairAt(document: Document, path: Path): Pair | undefined {
  const parent = nodeAt(document, path.slice(0, -1));
  return isMap(parent) ? parent.items.find(({ key }) => isScalar(key) && key.value === path.at(-1)) : undefined;
}
