import { remember } from '../../basics/memo.js';
import { Supervisor } from '../processes/supervisor.js';
import { KeptWorkers } from './kept-workers.js';

/** All that the daemon keeps from one run to the next. */
export class Residence {
  readonly supervisor = new Supervisor();
  readonly workers = new KeptWorkers(this.supervisor);
  private readonly values = new Map<string, unknown>();

  kept<T>(key: string, create: () => T): T {
    return remember(this.values, key, create) as T;
  }
}

/** Users' steps may hold state, block or exit, so they never run in the daemon. */
export class NeedsOwnProcess extends Error {}
