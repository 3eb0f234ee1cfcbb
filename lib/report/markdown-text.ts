import { shorten } from '../basics/shorten.js';
import { terminalLine } from './terminal-text.js';

const MAX_CHARACTERS = 400;
// The text's own code spans, and words that GitHub would turn into a link or a mention.
const CODE_LIKE = /((?:`[^`]+`|[^\s`]*(?:@|:\/\/|www\.|#\d)[^\s`]*)+)/i;

/** A name as a code span, whatever it holds. */
export function code(text: string): string {
  const content = terminalLine(text) || ' ';
  const longest = (content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = '`'.repeat(longest + 1);
  const padding = /^[` ]|[` ]$/.test(content) ? ' ' : '';
  return fence + padding + content + padding + fence;
}

/** A message as one line of Markdown that can hold code spans but no other markup. It must not start a line. */
export function prose(text: string): string {
  return terminalLine(shorten(text, MAX_CHARACTERS))
    .split(CODE_LIKE)
    .map((part, index) => (index % 2 === 1 ? code(part.replaceAll('`', '')) : escapeMarkup(part)))
    .join('');
}

function escapeMarkup(text: string): string {
  return text.replace(/[\\`*_[\]<>&~|$]/g, (character) => `&#${character.charCodeAt(0)};`);
}
