import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';

const WRITES = ['writeFile', 'appendFile', 'mkdir', 'rm', 'rmdir', 'unlink', 'truncate', 'createWriteStream'];
const WRITES_TO_SECOND = ['rename', 'copyFile', 'cp', 'symlink', 'link'];
const STARTS = ['spawn', 'spawnSync', 'execSync', 'execFileSync', 'fork'];

/**
 * Notices when tests in this process touch something that another process could be touching too. Folders from
 * `mkdtemp` and ports that the system picks are their own, so they do not count.
 */
export class SideEffects {
  seen = false;
  private readonly ownPrefixes: string[];
  private readonly ownServers: net.Server[] = [];

  /** `cacheDirs` are where the runner itself writes. */
  constructor(cacheDirs: readonly string[]) {
    this.ownPrefixes = [...cacheDirs];
    this.watchFiles();
    this.watchNetwork();
    for (const name of STARTS) before(childProcess, name, () => (this.seen = true));
    before(childProcess.ChildProcess.prototype, 'spawn', () => (this.seen = true));
    before(process, 'dlopen', (_, [, addon]) => (this.seen ||= /sqlite|level|lmdb|duckdb/i.test(String(addon))));
    syncBuiltinESMExports();
  }

  private watchFiles(): void {
    const written = (target: unknown): void => {
      if (typeof target !== 'number') this.seen ||= !this.ownPrefixes.some((own) => String(target).startsWith(own));
    };
    const each = (name: string, notice: (args: unknown[]) => unknown): void => {
      for (const api of [fs, fs.promises]) {
        for (const variant of [name, `${name}Sync`]) before(api, variant, (_, args) => notice(args));
      }
    };
    for (const name of WRITES) each(name, ([target]) => written(target));
    for (const name of WRITES_TO_SECOND) each(name, ([, target]) => written(target));
    each('open', ([target, flags]) => typeof flags === 'string' && /[wa+]/.test(flags) && written(target));
    each('mkdtemp', ([prefix]) => this.ownPrefixes.includes(String(prefix)) || this.ownPrefixes.push(String(prefix)));
  }

  private watchNetwork(): void {
    before(net.Server.prototype, 'listen', (server, [address]) => {
      const port = portOf(address);
      if (port === undefined || port === '0') this.ownServers.push(server as net.Server);
      else this.seen = true;
      this.ownServers.splice(0, this.ownServers.length - 100);
    });
    before(net.Socket.prototype, 'connect', (_, args) => {
      const port = portOf(args.flat()[0]);
      this.seen ||= !this.ownServers.some((server) => server.listening && portOf(server.address()) === port);
    });
  }
}

function portOf(address: unknown): string | undefined {
  const { port, path } = (
    typeof address === 'object' && address ? address : { port: address }
  ) as net.TcpNetConnectOpts & net.IpcNetConnectOpts;
  const target = port ?? path;
  return typeof target === 'number' || typeof target === 'string' ? String(target) : undefined;
}

/** A proxy keeps the function's name and its properties, such as `util.promisify.custom`. */
function before(owner: object, name: string, notice: (self: unknown, args: unknown[]) => unknown): void {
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
