import { found, foundComment, needMore, skipChar, skipLine, textOf } from "../chars.js";
import type { Cursor, Dialect, Found, State, TokenType } from "../dialect.js";
import { plainLiterals } from "../plain-literals.js";
import { Closers, UNCLOSED } from "./closers.js";
import { type Container, type Settings, settle, type WordsOptions } from "./options.js";

/**
 * The tokens of `words`. A raw container is one `CONTAINER`; a tokenized one lies between `OPEN`
 * and `CLOSE`, whose values are empty if it drops its bounds.
 */
export type WordsToken = TokenType<
  "WORD" | "UNKNOWN" | "CONTAINER" | "OPEN" | "CLOSE" | "COMMENT",
  string
>;

/** Inside a tokenized container, the state holds the offset of its closer. */
interface Inside extends State {
  readonly closer?: number;
  readonly keepBounds?: boolean;
}

/** What a character does, once escapes and the policy for unknown ones are applied. */
type Effect = "token" | "split" | "return" | "strip" | "container" | "comment" | "undecided";

/** Makes a dialect that cuts text by classes of characters. Bad options are a TypeError. */
export function words(options: WordsOptions = {}): Dialect<WordsToken> {
  const settings = settle(options);
  return {
    scan: (cursor) => scan(cursor, settings),
    value: (token) => value(token, settings),
    literals: plainLiterals(
      (token) => (token.kind === "WORD" ? value(token, settings) : undefined),
      (token) => (token.kind === "CONTAINER" ? textOf(token).slice(1, -1) : undefined),
    ),
    lookahead: 3 + (settings.comment?.length ?? 0),
  };
}

// The `detail` of a container or of a bound is 1 if bounds are kept.
function scan(cursor: Cursor, settings: Settings): Found {
  const { text, end: start } = cursor;
  // Raw reading may have gone past closers.
  while (limitOf(cursor) < start) cursor.state = cursor.state.below as State;
  const limit = limitOf(cursor);
  cursor.start = start;
  if (start === text.length) return found(cursor, "END", start);
  if (start === limit) {
    const { keepBounds, below }: Inside = cursor.state;
    cursor.state = below as State;
    cursor.detail = keepBounds ? 1 : 0;
    return found(cursor, "CLOSE", start + 1);
  }
  const effect = effectAt(cursor, start, settings);
  if (effect === "undecided") return needMore(cursor);
  if (effect === "container") return scanContainer(cursor, settings);
  if (effect === "token") return scanWord(cursor, settings);
  const end = Math.min(step(text, start, settings), limit);
  if (effect === "comment") {
    return foundComment(cursor, Math.max(Math.min(skipLine(cursor, start), limit), end));
  }
  found(cursor, "UNKNOWN", end);
  return effect === "return" ? "token" : "skip";
}

function scanWord(cursor: Cursor, settings: Settings): Found {
  const limit = limitOf(cursor);
  let end = cursor.start;
  for (; end < limit; end = step(cursor.text, end, settings)) {
    const effect = effectAt(cursor, end, settings);
    if (effect === "undecided") return needMore(cursor);
    if (effect !== "token" && effect !== "strip") break;
  }
  return found(cursor, "WORD", Math.min(end, limit));
}

function scanContainer(cursor: Cursor, settings: Settings): Found {
  const { text, start, base, state } = cursor;
  const { keepBounds, tokenize } = settings.containers.get(text[start]) as Container;
  const closer = (cursor.memo as Closers).closerOf(start);
  cursor.detail = keepBounds ? 1 : 0;
  if (!tokenize) return found(cursor, "CONTAINER", closer + 1);
  const inside: Inside = { name: state.name, below: state, closer: base + closer, keepBounds };
  cursor.state = inside;
  return found(cursor, "OPEN", start + 1);
}

/** Where the innermost tokenized container, or else the text, ends. */
function limitOf({ state, base, text }: Cursor): number {
  const { closer }: Inside = state;
  return closer === undefined ? text.length : closer - base;
}

/** The end of the character at an index, together with its escape. */
function step(text: string, index: number, settings: Settings): number {
  if (text[index] !== settings.escape || index + 1 === text.length) return skipChar(text, index);
  return text.startsWith("\r\n", index + 1) ? index + 3 : skipChar(text, index + 1);
}

function effectAt(cursor: Cursor, index: number, settings: Settings): Effect {
  const { text } = cursor;
  if (settings.comment && text.startsWith(settings.comment, index)) return "comment";
  const effect = effectOfChar(text, index, settings);
  if (effect !== "container") return effect;
  cursor.memo ??= new Closers(cursor, settings);
  const closers = cursor.memo as Closers;
  const closer = closers.closerOf(index);
  if (!cursor.final && closers.metUnclosed) return "undecided";
  // An opener that is never closed is an unknown character.
  return closer === UNCLOSED || closer >= limitOf(cursor) ? settings.unknown : effect;
}

function effectOfChar(text: string, index: number, settings: Settings): Effect {
  const isEscape = text[index] === settings.escape;
  const at = isEscape ? index + 1 : index;
  if (at === text.length) return "strip";
  const own = settings.classOf(text.slice(at, skipChar(text, at)));
  const charClass = isEscape ? settings.escaped[own] : own;
  return charClass === "unknown" ? settings.unknown : charClass;
}

function value(token: Cursor, settings: Settings): string {
  const text = textOf(token);
  if (token.kind === "COMMENT") return text;
  if (token.kind === "UNKNOWN") return text[0] === settings.escape ? text.slice(1) : text;
  if (token.kind !== "WORD") return token.detail ? text : text.slice(1, -1);
  let word = "";
  let from = 0;
  for (let i = 0; i < text.length; i = step(text, i, settings)) {
    const kept = effectOfChar(text, i, settings) === "token";
    if (kept && text[i] !== settings.escape) continue;
    word += text.slice(from, i);
    from = kept ? i + 1 : step(text, i, settings);
  }
  return word + text.slice(from);
}
