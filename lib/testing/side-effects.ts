import childProcess from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import { beforeCall, beforeFileCall } from '../basics/before-call.js';

const WRITES = ['writeFile', 'appendFile', 'mkdir', 'rm', 'rmdir', 'unlink', 'truncate', 'createWriteStream'];
const WRITES_TO_SECOND = ['rename', 'copyFile', 'cp', 'symlink', 'link'];
const STARTS = ['spawn', 'spawnSync', 'execSync', 'execFileSync', 'fork'];

/**
 * Notices when tests in this process touch something that another process could be touching too. Folders from
 * `mkdtemp` and ports that the system picks are their own, so they do not count.
 */
export class SideEffects {
  seen = false;
  /** It was more than writing files, so it may depend on something outside, or have left something running. */
  reachedOut = false;
  onWrite: ((target: unknown) => void) | undefined;
  private readonly ownPrefixes: string[];
  private readonly servers: net.Server[] = [];

  /** `cacheDirs` are where the runner itself writes. */
  constructor(cacheDirs: readonly string[]) {
    this.ownPrefixes = [...cacheDirs];
    this.watchFiles();
    this.watchNetwork();
    for (const name of STARTS) beforeCall(childProcess, name, () => this.reach());
    beforeCall(childProcess.ChildProcess.prototype, 'spawn', () => this.reach());
    beforeCall(process, 'dlopen', (_, [, addon]) => /sqlite|level|lmdb|duckdb/i.test(String(addon)) && this.reach());
    syncBuiltinESMExports();
  }

  /** Nothing else uses the paths that start so. */
  own(prefix: string): void {
    if (!this.ownPrefixes.includes(prefix)) this.ownPrefixes.push(prefix);
  }

  isOwn(file: string): boolean {
    return this.ownPrefixes.some((own) => file.startsWith(own));
  }

  /** A server of any test is still open. */
  get isListening(): boolean {
    return this.servers.some(({ listening }) => listening);
  }

  private reach(): void {
    this.seen = this.reachedOut = true;
  }

  private watchFiles(): void {
    const written = (target: unknown): void => {
      if (typeof target === 'number' || this.isOwn(String(target))) return;
      this.seen = true;
      this.onWrite?.(target);
    };
    beforeFileCall(WRITES, ([target]) => written(target));
    beforeFileCall(WRITES_TO_SECOND, ([, target]) => written(target));
    beforeFileCall(['open'], ([target, flags]) => typeof flags === 'string' && /[wa+]/.test(flags) && written(target));
    beforeFileCall(['mkdtemp'], ([prefix]) => this.own(String(prefix)));
  }

  private watchNetwork(): void {
    beforeCall(net.Server.prototype, 'listen', (server, [address]) => {
      const port = portOf(address);
      if (port !== undefined && port !== '0') this.reach();
      this.servers.push(server as net.Server);
      this.servers.splice(0, this.servers.length - 100);
    });
    beforeCall(net.Socket.prototype, 'connect', (_, args) => {
      const port = portOf(args.flat()[0]);
      if (!this.servers.some((server) => server.listening && portOf(server.address()) === port)) this.reach();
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
