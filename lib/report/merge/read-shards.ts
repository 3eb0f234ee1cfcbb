import fs from 'node:fs';
import path from 'node:path';
import { decodeText } from '../../basics/decode-text.js';
import { isFile } from '../../basics/file-system.js';
import { orUndefined } from '../../basics/or-undefined.js';
import { inMib } from '../../limits.js';
import { refuseNewerVersion } from '../../running/state/format-version.js';
import { VerifyError } from '../../verify-error.js';
import type { ReportFile } from '../report-file.js';
import { shardSchema } from './shard-schema.js';

export interface ShardFile {
  file: string;
  report: ReportFile;
}

const MAX_BYTES = 256 * 1024 * 1024;
const HOW_TO_WRITE = 'Write each one with `npx verify gate --shard I/N --output FILE`.';

/** Reads the named reports, and those at any depth of the named folders. */
export function readShards(paths: readonly string[]): ShardFile[] {
  return paths.flatMap((name) => {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    if (!stats) throw new VerifyError(`${name} does not exist.`, "Check the name, and that the shard's job saved it.");
    if (!stats.isDirectory()) return [shardIn(name, readJson(name))];
    // Other JSON may lie beside the reports. A shard that is passed over by mistake still shows as missing.
    return jsonFilesIn(name).flatMap((file) => {
      const value = readJson(file);
      return value?.scope?.shard || value?.error?.hint ? shardIn(file, value) : [];
    });
  });
}

function jsonFilesIn(dir: string): string[] {
  return fs.readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(dir, entry.name);
    if (entry.isDirectory()) return entry.name === 'node_modules' || entry.name === '.git' ? [] : jsonFilesIn(file);
    return entry.name.endsWith('.json') ? file : [];
  });
}

/** Undefined if the file holds no JSON. */
function readJson(file: string): Partial<ReportFile> | undefined {
  const { size } = fs.statSync(file);
  if (size > MAX_BYTES) throw new VerifyError(`${file} has ${inMib(size)}, too large for a report.`, HOW_TO_WRITE);
  const text = decodeText(fs.readFileSync(file));
  // Saved stdout may have a package manager's banner or our progress lines round the report.
  const parse = (json = ''): Partial<ReportFile> | undefined => orUndefined(() => JSON.parse(json));
  return parse(text) ?? parse(text.split('\n').findLast((line) => line.startsWith('{"')));
}

function shardIn(file: string, value: Partial<ReportFile> | undefined): ShardFile {
  refuseNewerVersion(file, value?.version);
  const report = shardSchema.safeParse(value).data;
  if (!report) throw new VerifyError(`${file} is not a whole verify report in JSON.`, HOW_TO_WRITE);
  return { file, report: unabridged(report) };
}

/** A bounded report gives way to the file that it names, if that is on this machine and from the same run. */
function unabridged(report: ReportFile): ReportFile {
  const { reportPath, omitted, steps } = report;
  if (reportPath === undefined || (omitted === undefined && steps.every((step) => step.omitted === undefined))) {
    return report;
  }
  const full = isFile(reportPath) ? orUndefined(() => shardSchema.parse(readJson(reportPath))) : undefined;
  const identity = ({ ok, scope, summary, durationMs }: ReportFile): string =>
    JSON.stringify([ok, scope, summary, durationMs]);
  return full && identity(full) === identity(report) ? full : report;
}
