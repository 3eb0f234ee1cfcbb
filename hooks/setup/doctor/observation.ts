/** One line of `verify doctor`. A `problem` keeps the gate from firing; a `warning` does not. */
export interface Observation {
  name: string;
  status: 'ok' | 'skipped' | 'warning' | 'problem';
  message: string;
  fix?: string;
}

export const RUN_INIT = 'Run `npx verify init`.';

export function ok(name: string, message: string): Observation {
  return { name, status: 'ok', message };
}

export function problem(name: string, message: string, fix: string): Observation {
  return { name, status: 'problem', message, fix };
}

export function warning(name: string, message: string, fix: string): Observation {
  return { name, status: 'warning', message, fix };
}
