import { LIMITS } from '../../limits.js';
import { GitError, spawnGit, type GitOptions, type GitProcess } from './run-git.js';

export interface GitObject {
  id: string;
  type: string;
  size: number;
  /** Undefined from a reader of headers, and for an object past the size limit. */
  content: Buffer | undefined;
}

interface Request {
  resolve(object: GitObject | undefined): void;
  reject(error: Error): void;
}

/** A name that starts from an object's id always means the same. */
const FIXED_NAME = /^[0-9a-f]{40,64}(?::|\^\{tree\}$|$)/;
const MAX_KNOWN = { count: 256, bytes: 64 * 1024 };

/** Answers any number of requests from one `git cat-file`, which prints "<id> <type> <size>\n<content>\n" for each. */
export class ObjectReader {
  private child: GitProcess | undefined;
  private failure: Error | undefined;
  private readonly requests = new Map<number, Request>();
  private asked = 0;
  private answered = 0;
  private header = '';
  private body: { object: GitObject; received: number } | undefined;

  constructor(
    private readonly options: GitOptions,
    private readonly mode: 'contents' | 'headers',
    /** Small answers, for a later reader to give without starting git. */
    readonly known = new Map<string, GitObject | undefined>(),
  ) {}

  /** `name` is any revision without a line break. */
  async read(name: string): Promise<GitObject | undefined> {
    if (this.known.has(name)) return this.known.get(name);
    const object = await this.ask(name);
    // A path that a tree lacks will never be there, but a missing commit may be fetched.
    const isLasting = FIXED_NAME.test(name) && (object ? object.size <= MAX_KNOWN.bytes : name.includes(':'));
    if (isLasting && this.known.size < MAX_KNOWN.count) this.known.set(name, object);
    return object;
  }

  close(): void {
    this.failure ??= new Error('The run has ended.');
    this.child?.stdin.end();
  }

  private ask(name: string): Promise<GitObject | undefined> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.requests.set(this.asked++, { resolve, reject });
      (this.child ??= this.start()).stdin.write(`${name}\n`);
      this.keepProcessAlive(true);
    });
  }

  private start(): GitProcess {
    const child = spawnGit(['cat-file', this.mode === 'contents' ? '--batch' : '--batch-check'], this.options);
    let stderr = '';
    const fail = (): void => {
      this.failure ??= new GitError(['cat-file'], stderr);
      for (const request of this.requests.values()) request.reject(this.failure);
    };
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    child.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
    void child.then(fail);
    return child;
  }

  private receive(chunk: Buffer): void {
    let offset = 0;
    while (offset < chunk.length) {
      offset = this.body ? this.receiveBody(this.body, chunk, offset) : this.receiveHeader(chunk, offset);
    }
  }

  private receiveHeader(chunk: Buffer, offset: number): number {
    const end = chunk.indexOf('\n', offset);
    this.header += chunk.toString('latin1', offset, end === -1 ? undefined : end);
    if (end === -1) return chunk.length;
    const [, id, type = '', bytes] = /^([0-9a-f]+) (\w+) (\d+)$/.exec(this.header) ?? [];
    const size = Number(bytes);
    this.header = '';
    if (id === undefined) this.answer(undefined);
    else if (this.mode === 'headers') this.answer({ id, type, size, content: undefined });
    else {
      const content = size <= LIMITS.readBytes ? Buffer.allocUnsafe(size) : undefined;
      this.body = { object: { id, type, size, content }, received: 0 };
    }
    return end + 1;
  }

  private receiveBody(body: { object: GitObject; received: number }, chunk: Buffer, offset: number): number {
    const { object } = body;
    const end = Math.min(chunk.length, offset + object.size + 1 - body.received);
    if (object.content && body.received < object.size) chunk.copy(object.content, body.received, offset, end);
    body.received += end - offset;
    if (body.received > object.size) {
      this.body = undefined;
      this.answer(object);
    }
    return end;
  }

  private answer(object: GitObject | undefined): void {
    this.requests.get(this.answered)?.resolve(object);
    this.requests.delete(this.answered++);
    if (this.requests.size === 0) this.keepProcessAlive(false);
  }

  /** An idle reader must not hide that a step waits for something that can never happen. */
  private keepProcessAlive(alive: boolean): void {
    const handles = [this.child, this.child?.stdout, this.child?.stderr] as (
      { ref(): void; unref(): void } | undefined
    )[];
    for (const handle of handles) handle?.[alive ? 'ref' : 'unref']();
  }
}
