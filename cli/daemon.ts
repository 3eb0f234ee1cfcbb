// The daemon's program. A client starts it, and says in the environment which worktree it serves.
import { BIRTH_VARIABLE, type Birth } from '../lib/running/daemon/launch.js';
import { Daemon } from '../lib/running/daemon/server.js';
import { answerCheck } from './check/answer-check.js';

const birth = JSON.parse(process.env[BIRTH_VARIABLE] ?? '') as Birth;
new Daemon(birth, ({ argv, screen }, options) => {
  Object.assign(process.stdout, { isTTY: screen.isTTY, columns: screen.columns });
  return answerCheck(argv, options);
}).listen();
