// A stream of messages in text format. Users store such texts, so they must always read the same.
//
//     # message 1
//     name: "a"
//     # message 2
//     name: "b"
//
// Each heading starts a message, which may be empty. A stream with no messages is an empty text.
import { Decoder } from "../../core/source/decoder.js";
import type { InputOptions } from "../../core/source/source.js";
import { Tokenizer } from "../../core/tokenizer/tokenizer.js";
import { type Item, linesOf, nameOf } from "./streams.js";

/** Only a line that is exactly this is a heading. */
const HEADING = /^# message (\d+)$/;

/**
 * A line that may once have been a heading, such as `#message 2` or `# message 2 (edited)`. A
 * sentence such as `# message 2 is the retry of this one` is an ordinary comment.
 */
const LIKE_HEADING = /^[ \t]*#[ \t]*message[ \t]*(\d+)[ \t]*(?:$|[^\w\s])/;

/** The line before a message of a stream. */
export function headingOf(number: number): string {
  return `# message ${number}\n`;
}

/**
 * Says what a text holds: many messages if a heading comes before its first field, none if it is
 * blank, and otherwise one. It has to read the text's start, so it gives all of the chunks back.
 */
export function countMessages(
  chunks: Iterable<Uint8Array>,
  { encoding }: InputOptions,
): { count: "none" | "one" | "many"; chunks: Iterable<Uint8Array> } {
  const iterator = chunks[Symbol.iterator]();
  const seen: Uint8Array[] = [];
  function* recording(): Iterable<Uint8Array> {
    for (let next = iterator.next(); !next.done; next = iterator.next()) {
      seen.push(next.value);
      yield next.value;
    }
  }
  function* replaying(): Iterable<Uint8Array> {
    yield* seen.splice(0);
    yield* { [Symbol.iterator]: () => iterator };
  }
  const t = new Tokenizer(recording(), { encoding, comments: "keep" });
  if (t.atEnd()) return { count: "none", chunks: replaying() };
  while (t.lookingAtComment() && !(HEADING.test(t.text) && t.column === 1)) t.nextToken();
  return { count: t.lookingAtComment() ? "many" : "one", chunks: replaying() };
}

/** The messages of a stream in text format. `onWarning` hears of each sign that two have been merged or mixed up. */
export function* textMessagesOf(
  chunks: Iterable<Uint8Array>,
  options: InputOptions,
  onWarning: (warning: string) => void,
): Iterable<Item<string>> {
  // Messages are counted as they come, whatever their headings say. Number 0 is the comments on top.
  let item = { number: 0, line: 0, content: "" };
  /** The number that the next heading should have. */
  let expected = 1;
  /** The line of a comment that looks like that heading, or 0. */
  let lookalike = 0;
  function warnOfLookalike(): void {
    if (lookalike === 0 || item.number === 0) return;
    const where = `line ${lookalike} is read as a comment in ${nameOf(options, item)}`;
    onWarning(`${where}; to start a message, it must be exactly "# message ${expected}"`);
  }

  let line = 0;
  for (const text of linesOf(chunks, options)) {
    line++;
    const number = Number(LIKE_HEADING.exec(text)?.[1]);
    if (number >= 0 && HEADING.test(text)) {
      const next = { number: item.number + 1, line, content: "" };
      if (number !== expected) warnOfLookalike();
      if (number > expected && item.number > 0) {
        const name = nameOf(options, item);
        onWarning(`a number is left out after ${name}; has a comment been lost in it?`);
      } else if (number !== expected) {
        const name = nameOf(options, next);
        onWarning(`${name} is out of order: its heading has the number ${number}, not ${expected}`);
      }
      if (item.number > 0) yield item;
      [item, expected, lookalike] = [next, number + 1, 0];
    } else if (number === expected) lookalike ||= line;
    if (item.number > 0) item.content += `${text}\n`;
  }
  warnOfLookalike();
  if (item.number > 0) yield item;
}

/**
 * Passes on the chunks of a text that is read as one message. It calls `onHeading` once if the text
 * seems to have more, because a line looks like the heading of a message after the first.
 */
export function* watchingForHeadings(
  chunks: Iterable<Uint8Array>,
  { encoding }: InputOptions,
  onHeading: () => void,
): Iterable<Uint8Array> {
  const decoder = new Decoder(encoding, false);
  let unfinishedLine = "";
  let isFound = false;
  function search(piece: string): void {
    const text = unfinishedLine + piece;
    const end = Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"));
    // The start of a line is enough to tell, and the whole text may be on one line.
    unfinishedLine = text.slice(end + 1, end + 100);
    if (end < 0 || !/#[ \t]*message/.test(text)) return;
    const lines = text.slice(0, end).split(/[\r\n\ufeff]/);
    isFound = lines.some((line) => Number(LIKE_HEADING.exec(line)?.[1]) > 1);
    if (isFound) onHeading();
  }
  for (const chunk of chunks) {
    if (!isFound) search(decoder.decode(chunk, false));
    yield chunk;
  }
  if (!isFound) search("\n");
}
