// One small file for each daemon, in a folder that only this user can open. A daemon ends when its file is gone.
// The client loads this before every run, so it uses nothing that is slow to load: no git, and no crypto.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export interface Registration {
  pid: number;
  address: string;
  /** On Windows, any local user can open a pipe. */
  token: string;
  /** Our own build, and the Node that runs it. */
  build: string;
  usedAt: number;
  bytes: number;
}

/** A daemon must see the machine as its client does, and must not be a way out of a sandbox. */
const SANDBOX_VARIABLES = [
  'CODEX_SANDBOX',
  'CODEX_SANDBOX_NETWORK_DISABLED',
  'SANDBOX_RUNTIME',
  'SANDBOX',
  'CURSOR_SANDBOX',
];

export function isDaemonWanted({ CI, VERIFY_DAEMON } = process.env): boolean {
  return !/^(?:0|false|off|no)$/i.test(VERIFY_DAEMON ?? '') && /^(?:|0|false)$/i.test(CI ?? '');
}

export function worktreeOf(dir: string): string | undefined {
  if (fs.existsSync(path.join(dir, '.git'))) return dir;
  return path.dirname(dir) === dir ? undefined : worktreeOf(path.dirname(dir));
}

/** Throws if the folder cannot be made, or is not this user's alone. */
export function registryDir(): string {
  const user = process.getuid?.();
  const dir = path.join(os.tmpdir(), `verifyd-${user ?? 'user'}`);
  if (!fs.existsSync(dir)) fs.mkdirSync(dir, { recursive: true, mode: 0o700 });
  const stats = fs.lstatSync(dir);
  if (user === undefined || (stats.isDirectory() && stats.uid === user && (stats.mode & 0o077) === 0)) return dir;
  throw new Error(`${dir} is open to other users.`);
}

export function registrationFile(root: string): string {
  const namespaces = process.platform === 'linux' ? ['mnt', 'net', 'pid', 'user'].map(namespaceOf) : [];
  const sandbox = [...namespaces, ...SANDBOX_VARIABLES.map((name) => process.env[name])];
  return path.join(registryDir(), `${shortHash(root)}-${shortHash(sandbox.join())}.json`);
}

/** By file: those of one worktree, from any sandbox, or all of them. */
export function registrations(root?: string): Map<string, Registration> {
  const dir = registryDir();
  const names = fs
    .readdirSync(dir)
    .filter((name) => name.endsWith('.json') && name.startsWith(root ? shortHash(root) : ''));
  const found = names.map((name) => [path.join(dir, name), readRegistration(path.join(dir, name))] as const);
  return new Map(found.flatMap(([file, registration]) => (registration ? [[file, registration] as const] : [])));
}

export function readRegistration(file: string): Registration | undefined {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8')) as Registration;
  } catch {
    return undefined;
  }
}

export function unregister(file: string, { address }: Registration): void {
  if (readRegistration(file)?.address === address) fs.rmSync(file, { force: true });
  if (process.platform !== 'win32') fs.rmSync(address, { force: true });
}

function namespaceOf(kind: string): string {
  try {
    return fs.readlinkSync(`/proc/self/ns/${kind}`);
  } catch {
    return '';
  }
}

/** FNV-1a, with 64 bits. */
function shortHash(text: string): string {
  let value = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(text)) value = BigInt.asUintN(64, (value ^ BigInt(byte)) * 0x100000001b3n);
  return value.toString(16).padStart(16, '0');
}
