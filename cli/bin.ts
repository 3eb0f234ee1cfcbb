#!/usr/bin/env node
import { main } from './main.js';

// Until a command has given its answer, any way out of the process means "could not verify".
let exitCode = 2;
process.on('exit', () => (process.exitCode = exitCode));
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

void main(process.argv.slice(2)).then((answer) => {
  exitCode = answer;
  // A plugin may have left a timer or a socket open. The callbacks run once earlier output has been flushed.
  process.stderr.write('', () => process.stdout.write('', () => process.exit()));
});
