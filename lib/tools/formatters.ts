import { prettier } from './prettier/adapter.js';

export const FORMATTERS = [prettier];

export * from './prettier/check-formatting.js';
