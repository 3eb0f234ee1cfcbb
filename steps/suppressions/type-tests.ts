import { testModel, type Block } from '../../lib/internal.js';
import { fileKind, type ParsedSource } from '../../lib/step-api.js';

const TYPE_TEST_FILE =
  /\.(?:(?:test|spec)-d|tst|type-?(?:test|spec)s?)\.\w+$|(?:^|\/)(?:test-d|dtslint|_*type-?tests?_*)\//;
const TYPES_IN_PATH = /(?:^|[/._-])(?:types?|typings?|typescript)[/._-]|[a-z]Typ(?:e|ing)s\./;
const ABOUT_TYPES =
  /\b(?:typ(?:e|ing)|compil|infer|enforc|reject|refus|invalid|wrong|illegal|forbid|disallow|require|read-?only|non-|(?:not|only) (?:accept|allow|take|assign|be|an? )|(?:accept|take)s? (?:\w+ )?only|(?:is|are) not |must )/i;

/** Whether the code at an offset tests what the compiler accepts, or what happens when types are broken. */
export function isInTypeTest(source: ParsedSource, offset: number): boolean {
  if (TYPE_TEST_FILE.test(source.path)) return true;
  if (fileKind(source.path) !== 'test') return false;
  if (TYPES_IN_PATH.test(source.path)) return true;
  const model = testModel(source);
  const test = model.tests.findLast(({ node }) => node.start <= offset && offset < node.end);
  if (!test) {
    const next = source.program.body.find(({ end }) => end > offset);
    const isBare =
      next?.type === 'ExpressionStatement' &&
      next.start > offset &&
      !model.tests.some(({ node }) => node === next.expression);
    return isBare || model.tests.length === 0 || model.assertions.some(({ style }) => style === 'type');
  }
  for (let block: Block | undefined = test; block; block = block.parent) if (ABOUT_TYPES.test(block.title)) return true;
  const comment = source.text.slice(offset, offset + 200).split('\n')[0] ?? '';
  return (
    test.assertions.length === 0 ||
    test.assertions.some(
      ({ style, matcher, flags }) => style === 'type' || /throw|reject/i.test(matcher + flags.join()),
    ) ||
    ABOUT_TYPES.test(comment)
  );
}
