import type { Adapter } from '../project/checks/types.js';

export const FORMATTERS: readonly Adapter[] = [];
