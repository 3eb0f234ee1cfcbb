import jsonc, { type JSONPath, type Node, type ParseError } from 'jsonc-parser';
import { VerifyError } from '../../../lib/verify-error.js';
import { withEndingsOf } from './text-file.js';

/**
 * Edits JSON with comments in place. jsonc-parser's own `modify` reformats the neighbours of an edit and drops their
 * comments; here `remove` gives back the text from before `set` or `append`.
 */
export class JsonDocument {
  text: string;

  constructor(
    private readonly file: string,
    text: string | undefined,
  ) {
    this.text = text?.trim() ? text : '{}\n';
    const errors: ParseError[] = [];
    const root = jsonc.parseTree(this.text, errors, { allowTrailingComma: true });
    if (errors[0]) {
      const line = this.text.slice(0, errors[0].offset).split('\n').length;
      throw this.unusable(`is not valid JSON: ${jsonc.printParseErrorCode(errors[0].error)} on line ${line}`);
    }
    if (root?.type !== 'object') throw this.unusable('does not hold a JSON object');
  }

  get(path: JSONPath): unknown {
    const node = this.node(path);
    return node && jsonc.getNodeValue(node);
  }

  /** The items of a list; none if it is missing. */
  list(path: JSONPath): unknown[] {
    const value = this.get(path) ?? [];
    if (!Array.isArray(value)) throw this.unusable(`has a "${path.join('.')}" that is not a list`);
    return value;
  }

  set(path: JSONPath, value: unknown): void {
    const node = this.node(path);
    if (node) return this.splice(node.offset, endOf(node), this.print(value, this.indentAt(node.offset)));
    const [key, parentPath] = [String(path.at(-1)), path.slice(0, -1)];
    const parent = this.node(parentPath);
    if (!parent || parent.type === 'null') return this.set(parentPath, { [key]: value });
    if (parent.type !== 'object') throw this.unusable(`has a "${parentPath.join('.')}" that is not an object`);
    this.addChild(parent, `${JSON.stringify(key)}: `, value);
  }

  append(path: JSONPath, item: unknown): void {
    if (this.list(path).length === 0 && this.node(path)?.type !== 'array') this.set(path, [item]);
    else this.addChild(this.node(path) as Node, '', item);
  }

  /** Removes a value, and then each parent that this leaves empty. */
  remove(path: JSONPath): void {
    const value = this.node(path);
    const node = value?.parent?.type === 'property' ? value.parent : value;
    const siblings = node?.parent?.children;
    if (!node || !siblings) return;
    const previous = siblings[siblings.indexOf(node) - 1];
    const commaAfter = this.commaAfter(node);
    const commaBefore = previous && commaAfter === undefined ? this.commaAfter(previous) : undefined;
    if (commaAfter !== undefined) this.splice(commaAfter, commaAfter + 1, '');
    this.splice(this.text.slice(0, node.offset).trimEnd().length, endOf(node), this.breakAfterComment(node));
    if (commaBefore !== undefined) this.splice(commaBefore, commaBefore + 1, '');

    const parent = this.node(path.slice(0, -1)) as Node;
    if (this.text.slice(parent.offset + 1, endOf(parent) - 1).trim() !== '') return;
    this.splice(parent.offset + 1, endOf(parent) - 1, '');
    this.remove(path.slice(0, -1));
  }

  /** A newline, if what follows the node on its line would otherwise join a `//` comment above. */
  private breakAfterComment(node: Node): string {
    const followsComment = /\/\/.*$/.test(this.text.slice(0, node.offset).trimEnd().split('\n').at(-1) ?? '');
    return followsComment && !/^\s*\n/.test(this.text.slice(endOf(node))) ? '\n' : '';
  }

  private addChild(parent: Node, label: string, value: unknown): void {
    const last = parent.children?.at(-1);
    const close = endOf(parent) - 1;
    const at = this.text.slice(0, close).trimEnd().length;
    const isOneLine = !this.text.slice(parent.offset, close).includes('\n');
    const outer = this.indentAt(parent.offset);
    const indent = last && !isOneLine ? this.indentAt(last.offset) : outer + this.indentUnit();
    const hasTrailingComma = last !== undefined && this.commaAfter(last) !== undefined;
    const child =
      last && isOneLine ? ` ${label}${JSON.stringify(value)}` : `\n${indent}${label}${this.print(value, indent)}`;
    this.splice(at, at, child + (hasTrailingComma ? ',' : '') + (isOneLine && !last ? `\n${outer}` : ''));
    if (last && !hasTrailingComma) this.splice(endOf(last), endOf(last), ',');
  }

  private commaAfter(node: Node): number | undefined {
    const scanner = jsonc.createScanner(this.text, true);
    scanner.setPosition(endOf(node));
    scanner.scan();
    return this.text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
  }

  private node(path: JSONPath): Node | undefined {
    return jsonc.findNodeAtLocation(jsonc.parseTree(this.text, [], { allowTrailingComma: true }) as Node, path);
  }

  private print(value: unknown, indent: string): string {
    return JSON.stringify(value, null, this.indentUnit()).replaceAll('\n', `\n${indent}`);
  }

  private indentUnit(): string {
    return /^([ \t]+)"/m.exec(this.text)?.[1] ?? '  ';
  }

  private indentAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(this.text.lastIndexOf('\n', offset) + 1))?.[0] ?? '';
  }

  private splice(from: number, to: number, content: string): void {
    this.text = this.text.slice(0, from) + withEndingsOf(this.text, content) + this.text.slice(to);
  }

  private unusable(problem: string): VerifyError {
    return new VerifyError(`${this.file} ${problem}.`, 'Nothing was changed. Repair that file, and run again.');
  }
}

function endOf(node: Node): number {
  return node.offset + node.length;
}
