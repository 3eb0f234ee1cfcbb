import type { StepReport } from '../../lib/report/types.js';
import type { ProgressEvent } from '../../lib/running/types.js';

export type StepState =
  { phase: 'waiting' } | { phase: 'running'; since: number; text: string } | { phase: 'done'; result: StepReport };

/** Where each step of a run stands. It is empty while the change is being read. */
export class Board {
  readonly startedAt = Date.now();
  readonly steps = new Map<string, StepState>();

  update(event: ProgressEvent): void {
    if (event.type === 'plan') {
      for (const name of event.steps) this.steps.set(name, { phase: 'waiting' });
      return;
    }
    const name = event.type === 'finish' ? event.result.name : event.step;
    const state = this.steps.get(name);
    if (!state || state.phase === 'done') return;
    if (event.type === 'finish') {
      this.steps.set(name, { phase: 'done', result: event.result });
    } else {
      const since = state.phase === 'running' ? state.since : Date.now();
      this.steps.set(name, { phase: 'running', since, text: String(event.text) });
    }
  }
}
