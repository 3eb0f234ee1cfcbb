/** The one call that the host answers itself. It takes pairs of a name and a value, or null to remove it. */
export const SET_ENV = ' env';

export interface WorkerCall {
  verifyCall: number;
  name: string;
  args: unknown[];
}

export interface WorkerReply {
  verifyReply: number;
  value?: unknown;
  error?: { message: string; hint?: string };
  /** Sent whenever they have grown. */
  inputs?: WorkerInputs;
}

/** What a process has taken in for good, as repository paths. If any of it changes, only a new process is right. */
export interface WorkerInputs {
  /** Loaded by Node, or read by code that was. */
  files: string[];
  /** Listed by such code. */
  folders: string[];
  /** Such code asked another program, whose answer may differ at any time. */
  isVolatile: boolean;
}

export const NO_INPUTS: WorkerInputs = { files: [], folders: [], isVolatile: false };
