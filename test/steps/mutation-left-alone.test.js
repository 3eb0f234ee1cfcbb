import { createRepo } from '../support/repo.js';
import { bothVersions, markedLines, planChange, UNTESTED } from './logic/plan-change.js';

/** Adds the files, and gives the lines that get mutants beside those that are marked `counts`. */
async function mutatedAndMarked(files) {
  const { places } = await planChange(createRepo(UNTESTED), files);
  return [places.sort(), markedLines(files).sort()];
}

test('presentation is left alone, while its conditions and handlers count', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/Shelf.tsx': `const heading = 'Your shelf';
const LINKS = [{ name: 'Home', href: '/', external: false }];
const frame = cva('rounded', { variants: { tone: { calm: 'grey' } } });
const Spine = styled.div\`width: \${(props) => props.wide ? 20 : 10}px\`;
export const Empty = () => <p className="empty">Nothing here</p>;
export function Shelf({ books, tone = 'calm', isOpen, days, lend }) {
  const isActive = tone === 'loud';
  useEffect(lend, [books]);
  return (
    <section className={cn('shelf', isActive && 'active', { open: isOpen })} style={{ gap: 12, color: 'red' }}>
      <h1 title={\`\${heading}!\`} aria-hidden={false}>{heading} {t('shelf.subtitle', { count: books.length })}</h1>
      <img src={'/shelf.png'} width={100} alt={tone} />
      {LINKS.map((link) => <a href={link.href}>{link.name}</a>)}
      {days > 14 && <p>Overdue</p> /* counts */}
      {isOpen ? <Open /> : <Closed /> /* counts */}
      {isOpen ? 'Close' : 'Open' /* counts */}
      <b className={days > 14 ? 'late' : 'fine'} />{/* counts */}
      <button disabled={books.length === 0} />{/* counts */}
      <button onClick={() => lend(books[0])} />{/* counts */}
      {days * 2 /* counts */}
    </section>
  );
}
`,
    'src/paint.ts': `export const column = { label: 'Due date', ariaLabel: 'When it is due' };
element.classList.add('late');
element.style.display = 'none';
toast.success('Renewed');
notify(member, { isUrgent: true }); // counts
showToast('Too late', { type: 'error', isSticky: true });
export const isWide = useMediaQuery('(min-width: 600px)');
theme.textColor = '#333';
const query = ref(''), hint = t('search.hint');
logEvent('renewed', { days: 14 });
export const field = { key: 'due' }; // counts
`,
  });
  expect(mutated).toEqual(marked);
});

test('wiring is left alone, while its decisions and handlers count', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/react.tsx': `const container = document.getElementById('root');
if (!container) {
  throw new Error('No root.');
}
createRoot(container).render(<App branch={'main'} />);
const Staff = lazy(() => import('./Staff').then((all) => ({ default: all.Staff })));
export const router = createBrowserRouter([{ path: '/', element: <Home />, lazy: () => import('./Home') }]);
`,
    'src/vue.ts': `const app = createApp(App);
app.use(createPinia()).mount('#app');
export const router = createRouter({
  history: createWebHistory('/library'),
  routes: [{ path: '/staff', name: 'staff', component: () => import('./Staff.vue'), meta: { private: true },
    beforeEnter: (to) => to.query.role === 'staff' }], // counts
});
`,
    'src/svelte.ts': `export default mount(App, { target: document.getElementById('app') });
export const prerender = true;
export const trailingSlash = 'always';
`,
    'src/angular.ts': `export const routes: Routes = [];
export const appConfig: ApplicationConfig = { providers: [provideRouter(routes), { provide: API, useValue: '/api' }] };
bootstrapApplication(App, appConfig).catch((error) => console.error(error));
export class Header {
  title = signal('Library');
}
`,
    'src/nest.ts': `async function bootstrap() {
  const app = await NestFactory.create(AppModule, { cors: true });
  app.setGlobalPrefix('api');
  app.useGlobalPipes(new ValidationPipe({ whitelist: true }));
  await app.listen(process.env.PORT ?? 3000);
}
bootstrap().catch((error) => {
  console.error(error);
  process.exit(2);
});
export const store = { provide: 'STORE', useFactory: (config) => ({ url: config.get('URL') }), inject: [Config] };
export const cards = { providers: ['visa', 'amex'] }; // counts
`,
    'src/next.tsx': `export const metadata = { title: 'Library', robots: { index: false } };
export const revalidate = 3600;
export const config = { matcher: ['/staff/:path*'] };
export async function generateMetadata({ params }) {
  return { title: \`Book \${params.id}\` };
}
`,
    'src/express.js': `const port = Number(process.env.PORT) || 3000;
const corsOptions = { origin: '*' };
function makeApp() {
  const api = express();
  api.use(express.json({ limit: '1mb' }), cors(corsOptions));
  api.get('/books/:id', showBook);
  api.get('/late', (request, response) => response.json(request.days > 14)); // counts
  return api;
}
if (require.main === module) {
  app.listen(port, () => console.log('Listening'));
}
export const isServer = typeof window === 'undefined', isLive = process.env.NODE_ENV === 'production';
export const STORAGE_KEY = 'loans', MARK = Symbol.for('loan'), title = () => book.title;
onReady?.(app);
client.get('/books', { page: 'last' }); // counts
`,
  });
  expect(mutated).toEqual(marked);
});

test('what only allows for a missing value, a caught one or another platform is left alone', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/missing.ts': `shown = loan?.book?.title;
shown = loan?.fees ?? [];
shown = (loan?.note || '') as string, count = loan?.count ?? 0, extras = loan.extras || {};
shown = loan.note ?? null, count = loan.count || undefined;
let draft = '', rows = [];
const [first = []] = shelves;
function list() { // counts
  const rows = [];
  fill(rows);
}
class Shelf { constructor(store) { this.store = store; } }
class Stand { constructor(store) { this.store = open(store); } } // counts
export const STAFF = []; // counts
export const none = ''; // counts
let isFound = false; // counts
shown = loan.isLate ?? false; // counts
shown = loan.days ?? [days]; // counts
shown = loan.days ?? { days }; // counts
shown = loan.isLate && ''; // counts
shown = error instanceof Error ? error.message : 'Not known';
shown = error instanceof Error ? error : new Error(String(error));
shown = result instanceof Error ? 'failed' : result; // counts
shown = result instanceof Error ? result : result + fee; // counts
shown = result instanceof Loan ? 1 + days : days; // counts
`,
    'src/platform.ts': `canWrite = globalThis?.process?.stdout && Boolean(globalThis?.process?.stdout?.write);
canCopy = typeof navigator.clipboard === 'object', isLocal = isDevEnv() || isTestEnv();
isWindows = process.platform === 'win32', isLoud = process.env.SHOP_DEBUG === 'yes' || process.env.DEBUG === 'all';
canTrace = console.createTask !== undefined;
isOpen = globalThis.member !== undefined; // counts
peers = process.env.PEERS || '/peers';
canWrite = globalThis?.process && isStaff; // counts
isOpen = globalThis?.process?.env?.OPEN && navigator?.share; // counts
isOpen = globalThis?.isOpen() && navigator?.share; // counts
isOpen = globalThis.member?.isStaff && globalThis.shop?.isOpen; // counts
role = process.env.ROLE || 'guest'; // counts
home = member.home || '/books'; // counts
`,
    'src/Aside.tsx': `plugin = { // counts
  name: 'stamp',
  run() {},
};
Fastify({ logger: { mixin: () => ({ id: requestId() }) } });
function stopTelemetry() { sdk.shutdown(); }
function initAnalytics() { if (hasConsent) sdk.start(); } // counts
try { Object.defineProperty(fn, 'name', { value: 'lend' }); } catch {}
Object.defineProperty(member, 'name', { value: 'ann' }); // counts
try { Error.captureStackTrace(error); } catch { retry(); } // counts
if (isLast) flushTelemetry('all');
setError('Could not renew'), (POOL_MAX = z.number().default(10));
class Refusal { message = 'Not today'; }
search('War and Peace'); // counts
member = { name: 'ann', days }; // counts
field = <input id={label.toLowerCase()} />;
field = <Book id={label.toLowerCase()} />; // counts
`,
  });
  expect(mutated).toEqual(marked);
});

test('a `?.` is mutated where a condition goes by it', async () => {
  const { mutants } = await planChange(createRepo(UNTESTED), {
    'src/chains.js': `may = a?.role !== guest;
may = !b?.isLate;
may = c?.has(book) && isOpen;
if (d?.isLate) fee = e?.fee;
fee = f?.isLate ? g?.fee : h?.fee + base;
fee = i?.fee ?? base, note = j?.note || '', sign = -k?.fee;
if (ref.current?.isOpen || onOpen?.()) open();
`,
  });
  const chains = mutants
    .map(({ replacement }) => replacement)
    .filter((code) => /^(?:\w+(?:\.\w+)+|onOpen\(\))$/.test(code));
  expect(chains).toEqual(['a.role', 'b.isLate', 'c.has', 'd.isLate', 'f.isLate']);
});

test('a check that only keeps a missing value out is not made to let it in', async () => {
  const bodies = {
    'if (loan) renew(loan);': ['false'],
    'if (loan.book !== undefined) loan.book.open();': ['false', 'loan.book === undefined'],
    'if (!loan) { return; } loan.end();': ['loan', 'true'],
    'if (loan == null) return null; loan.end();': ['true', 'loan != null'],
    'if (!loans.length) return loans; for (const each of loans) end(each);': ['loans.length', 'true'],
    'if (loans.length > 0) end(loans);': ['false', 'loans.length <= 0'],
    'for (;;) { if (!a || !b) continue; a(b); }': ['true', 'a', 'b'],
    'if (typeof done === "function") done();': ['false', 'typeof done !== "function"', '""'],
    'if (error instanceof Error && error.isFatal()) stop();': [
      'true',
      'false',
      'error instanceof Error || error.isFatal()',
    ],
  };
  const decisions = [
    'if (isOpen) lend(book);',
    'if (!isOpen) return; isOpen = false;',
    'if (!isOpen) return; record(isOpen);',
    'if (!open) return; console.log(open); lend();',
    'if (loan) return; start(loan);',
    'if (loan) return loan.fee;',
    'if (errors.length > 0) throw new Refusal(errors);',
    'if (!loan) throw refusal; loan.end();',
    'if (!loan) return 0; loan.end();',
    'if (!loan) return other; loan.end();',
    'if (!loan) return null; return <Card title={loan.title} />;',
    'if (loan) renew(loan); else start();',
    'if (loan || isStaff) renew(loan);',
    'if (loans.length > 1) end(loans);',
    'if (error instanceof Refusal) stop(error);',
    'if (find(loan)) find(loan).end();',
  ];
  const lines = [...Object.keys(bodies), ...decisions].map((body, at) => `function f${at}() { ${body} }`);
  const repo = createRepo({ ...UNTESTED, 'verify.config.json': { mutation: { maxMutants: 200 } } });

  const { mutants } = await planChange(repo, { 'src/checks.jsx': `${lines.join('\n')}\n` });

  const on = (at) => mutants.filter(({ place }) => place.endsWith(`:${at + 1}`)).map(({ replacement }) => replacement);
  for (const [at, [body, expected]] of Object.entries(bodies).entries())
    expect([
      body,
      on(at)
        .filter((code) => code !== '{}')
        .sort(),
    ]).toEqual([body, expected.sort()]);
  expect(on(2).filter((code) => code === '{}')).toHaveLength(1);
  for (const [at, body] of decisions.entries())
    expect([body, on(lines.length - decisions.length + at)]).toEqual([body, expect.arrayContaining(['true', 'false'])]);
});

test('a changed number also gets its old value back', async () => {
  const rates = (a, b, c, d) =>
    `export const RATE = ${a};\nexport const FEE = ${b};\nexport const FINE = ${c};\nexport const TAX = ${d};\n`;
  const repo = createRepo({ ...UNTESTED, 'src/rates.js': rates(20, 0, 1000, 'base') });

  const { mutants } = await planChange(repo, { 'src/rates.js': rates(21, 5, '1_000', 7) });

  expect(mutants.map(({ place, replacement }) => `${place.at(-1)} ${replacement}`)).toEqual([
    '1 0',
    '1 20',
    '2 0',
    '4 0',
  ]);
});

test('what a compiler reads is left alone, and the rest of a script counts', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/bundled.ts': `import { Inter } from 'next/font/google';
export const inter = Inter({ subsets: ['latin'] });
export const covers = import.meta.glob(['./covers/*.png'], { eager: true });
export const worker = new Worker(new URL('./index.worker.ts', import.meta.url), { type: 'module' });
export const messages = import(\`./messages/\${language}.json\`);
`,
    'src/book.component.ts': `import { input, output, viewChild } from '@angular/core';
const SELECTOR = 'app-book';
@Component({ selector: SELECTOR })
export class Book {
  id = input.required({ alias: 'bookId' });
  lent = output({ alias: 'onLent' });
  cover = viewChild('cover');
  days = input(
    14, // counts
    { alias: 'loanDays' },
  );
  accessor isLate = this.days() > 14; // counts
}
`,
    'src/Loan.vue': `<template><p>{{ days > 14 ? 'x' : note }}</p></template>
<!-- <script>const old = 1 + 2;</script> -->
<script lang="ts">
export default { name: 'Loan', inheritAttrs: false }
</script>
<script setup lang="ts" generic="T extends Array<string>">
const { days = 3 } = defineProps<{ days: number }>();
const emit = defineEmits(['renew']);
const note = 'Bring it back';
const mood = computed(() => (days > 14 ? 'late' : 'fine')); // counts
</script>
`,
    'src/Loan.svelte': `<script>
  let { days } = $props();
  const fee = $derived(days * 2); // counts
</script>
<svelte:head>
  <script>window.seen = 1 + 2;</script>
</svelte:head>
`,
  });
  expect(mutated).toEqual(marked);
});

test('a number gets one coarse mutant, unless it is only tuned', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/numbers.ts': `export const FINE_PER_DAY = 0.25; // counts
export const RATES = { reduced: 7 } as const; // counts
export const PRICE_BY_SIZE = { small: 5 } as const; // counts
export const REPORT_DAYS = 30; // counts
export const [none, one] = counters(0, 1);
export const CACHE_TTL_MS = 5 * 60 * 1000;
export const server = { port: 3000, timeouts: { connect: 2 * 1000 }, retryDelays: [100, 200] };
export const PAGE_SIZE = 50, port = 8080;
export const third = books[2], start = fine.toFixed(2);
setTimeout(remind, 3000);
export type Floor = 2 | 3;
export enum Shelf { Top = 5 }
// Stryker disable next-line all: new, so it has no effect
export const LOAN_DAYS = 14; // counts
`,
  });
  expect(mutated).toEqual(marked);
});

test('a mutant that provably means the same is not made', async () => {
  const { mutants } = await planChange(createRepo(UNTESTED), {
    'src/same.js': `export const one = /a{1}b{2}/;
export const hasDigit = /x\\d+/.test(code), tight = code.replace(/ +/g, space), none = name.replace(/-+/g, '');
export const larger = a > b ? a : b;
if (days > limit) days = limit;
export const same = days * 1;
export const text = readFileSync(file, 'utf8');
export function clamp(n, low, high) {
  if (n < low) return low;
  if (n > high) return high;
  return n;
}
for (let i = 0; i < rows.length; ) i = next(i);
`,
  });
  const on = (line) => mutants.filter(({ place }) => place.endsWith(`:${line}`)).map(({ replacement }) => replacement);
  expect(on(1)).toEqual(['/a{1}b/']);
  expect(on(2)).toEqual(['/x\\D+/', '/ /g', '"Stryker was here!"']);
  expect(on(3)).toEqual(['true', 'false', 'a <= b']);
  expect(on(4)).toEqual(['true', 'false', 'days <= limit']);
  expect([on(5), on(6)]).toEqual([[], []]);
  expect(on(8)).toEqual(['true', 'false', 'n >= low']);
  expect(on(12)).toEqual(['false', 'i >= rows.length']);
});

test('an edit of untested code blocks only for what it adds', async () => {
  const FEE = `export function fee(loan, rate) {
  const days = loan.days;
  record(loan);
  return days > 14 ? charge(days, rate) : free;
}
`;
  const BADGE = 'export const Badge = ({ days }) => <p className="badge">{days > 14 && <b>Late</b>}</p>;\n';
  const names = ['other-value', 'shared-line', 'new-call', 'new-decision'];
  const fees = Object.fromEntries(
    names.map((name) => [`src/${name}.js`, FEE.replaceAll('loan', name.replace('-', '_'))]),
  );
  const repo = createRepo({ ...UNTESTED, ...fees, 'src/Badge.jsx': BADGE, 'src/start.js': 'export const START = 1;\n' })
    .edit('src/other-value.js', '.days', '.daysOut')
    .edit('src/shared-line.js', ': free', ': nothing')
    .edit('src/new-call.js', '  return', '  remind(days);\n  return')
    .edit('src/new-decision.js', '> 14', '> 21')
    .edit('src/Badge.jsx', '<b>Late</b>', '<i title="Overdue">Too late, {days} days</i>')
    .edit('src/start.js', '1', '0');

  const { outcome, unchecked } = await planChange(repo);

  expect(outcome.errors).toEqual(['uncovered src/new-call.js:4', 'uncovered src/new-decision.js:4']);
  expect(outcome.warnings).toEqual(['uncovered src/shared-line.js:4']);
  expect(unchecked).toEqual(['src/other-value.js', 'src/shared-line.js', 'src/start.js']);
});

test('an edit of markup leaves the condition that shows it old', async () => {
  const card = (name, condition, more) =>
    `export function ${name}({ days }) {\n  return <p>{${condition} && (\n    <Note${more} />\n  )}</p>;\n}\n`;
  const repo = createRepo({
    ...UNTESTED,
    'src/Inside.jsx': card('Inside', 'days > 14', ''),
    'src/Outside.jsx': card('Outside', 'days > 15', ''),
  });

  const { outcome } = await planChange(repo, {
    'src/Inside.jsx': card('Inside', 'days > 14', ' due={dueIn(days)}'),
    'src/Outside.jsx': card('Outside', 'days > 21', ''),
  });

  expect(outcome.errors).toEqual(['uncovered src/Outside.jsx:2']);
});

test('wrapping untested code, or changing a path in it, is named, while new words and new work block', async () => {
  const edits = {
    wrapped: ['rows.map(mapper.toLoan)', 'rows.map((row) => mapper.toLoan(row))'],
    guarded: ['Number(rows.first.total)', 'Number(rows.first?.total ?? 0)'],
    filled: ['db`SELECT * FROM ${table} LIMIT 1`', 'db`SELECT * FROM ${db(table)} LIMIT 1`'],
    present: ['rows.first && rows.last', 'rows.first !== undefined && rows.last'],
    absent: ['rows.first === null && rows.last', 'rows.first !== null && rows.last'],
    path: ["load('./loans/*.ts')", "load('./loans/*.js')"],
    query: ['db`SELECT ${all} WHERE days > 14`', 'db`SELECT ${all} WHERE days > 21`'],
    word: ["grant('reader')", "grant('admin')"],
    work: ['rows.map(toLoan)', 'rows.map((row) => renew(row))'],
  };
  const [before, after] = bothVersions(edits, (name, code) => `function ${name}() {\n  return ${code};\n}\n`);

  const { outcome } = await planChange(createRepo({ ...UNTESTED, ...before }), after);

  expect(outcome.errors).toEqual(['absent', 'query', 'word', 'work'].map((name) => `uncovered src/${name}.js:2`));
  const named = outcome.report.unchecked.filter(({ why }) => /no test reaches/.test(why));
  expect(named.map(({ what }) => what)).toEqual(
    ['filled', 'guarded', 'path', 'present', 'wrapped'].map((name) => `src/${name}.js`),
  );
});

test('untested code that comes with the first commit only warns', async () => {
  const repo = createRepo(UNTESTED);
  repo.git('update-ref', '-d', 'HEAD');
  const { outcome } = await planChange(repo, { 'src/counter.js': 'export const double = (count) => count * 2;\n' });
  expect([outcome.errors, outcome.warnings]).toEqual([[], ['uncovered src/counter.js:1']]);
});

test('in a folder called fixtures, decisions count and data for tests does not', async () => {
  const [mutated, marked] = await mutatedAndMarked({
    'src/fixtures/books.js':
      "export const books = [{ isbn: '1' }];\nexport const isLate = (days) => days > 14; // counts\n",
    'src/app/fixtures/route.js': "export const league = 'premier'; // counts\n",
    'src/specs/loan.js': "describe('loan', () => it('lasts', () => expect(1 + 1).toBe(2)));\n",
    'e2e/books.spec.js': "import '../src/fixtures/books.js';\n",
  });
  expect(mutated).toEqual(marked);
});
