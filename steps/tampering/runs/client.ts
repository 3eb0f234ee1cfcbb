/** How many assertions of one run of a test report in. */
const MAX_ASSERTIONS = 2000;
/** A value with more properties than this, at any depth, is not looked at. */
const MAX_PROPERTIES = 300;

/**
 * What instrumented code calls. Each hit is "TEST:POINT", or one of these:
 *
 * - "TEST:#N" for a start of the test, and "TEST:+N" for an assertion that held;
 * - "TEST:=ASSERTION.VALUE.VALUE" for what an assertion was given, and the same with "~" once it has held. A value is a
 *   hash, or "?" unless it is plain data. Reading it calls no getter.
 *
 * The running test is kept in a global, so this works under any runner; a symbol hides it from mocha's search for leaks.
 */
export const CLIENT = `
function verifyState() {
  var key = globalThis.Symbol.for('verify.test');
  return globalThis[key] || (globalThis[key] = { test: '', serial: 0, held: 0, seen: {}, given: {} });
}
function verifyTest(id) {
  var state = verifyState();
  state.held = 0;
  stryCov_9fa48((state.test = id) + ':#' + state.serial++);
}
function verifyPoint(id) {
  var state = verifyState();
  if (state.seen[id] !== state.test) stryCov_9fa48((state.seen[id] = state.test) + ':' + id);
  return stryMutAct_9fa48(id);
}
function verifyBranch(id, value) { return verifyPoint(id + (value ? '+' : '-')), value; }
function verifyGiven(id, index, count, value) {
  var state = verifyState();
  if (state.held >= ${MAX_ASSERTIONS}) return value;
  state.given[id] = (index ? state.given[id] : id) + '.' + verifyHash(value);
  if (index === count - 1) stryCov_9fa48(state.test + ':=' + state.given[id]);
  return value;
}
function verifyHeld(id, result) {
  var state = verifyState();
  if (state.held++ < ${MAX_ASSERTIONS}) stryCov_9fa48(state.test + ':~' + state.given[id], state.test + ':+' + state.serial++);
  return result;
}
function verifyHash(whole) {
  var objects = globalThis.Object, room = ${MAX_PROPERTIES}, hash = 0;
  function show(value) {
    if (objects(value) !== value) return typeof value + globalThis.String(value);
    if (!/Object]|Array]/.test(objects.prototype.toString.call(value))) throw value;
    var keys = objects.keys(value), kind = value.constructor ? value.constructor.name : 'Object';
    if ((room -= keys.length) < 0 || !(keys.length || /^(?:Object|Array)$/.test(kind))) throw value;
    return kind + '{' + keys.map(function (key) {
      var property = objects.getOwnPropertyDescriptor(value, key);
      if (property.get) throw value;
      return key + show(property.value);
    }) + '}';
  }
  try { var text = show(whole); } catch (unreadable) { return '?'; }
  for (var at = 0; at < text.length; at++) hash = (hash * 31 + text.charCodeAt(at)) | 0;
  return hash;
}`;
