import { found, foundComment, needMore, skipChar, skipLine, textOf } from "../tokenizer/chars.js";
import type { Cursor, Dialect, Found, State, TokenType } from "../tokenizer/dialect.js";
import { plainLiterals } from "../tokenizer/literals.js";

/**
 * The tokens of `words`. A container is one `CONTAINER` token, unless it has the option `tokenize`.
 * Then its tokens lie between an `OPEN` and a `CLOSE`, whose values are empty if `keepBounds` is
 * false.
 */
export type WordsToken = TokenType<
  "WORD" | "UNKNOWN" | "CONTAINER" | "OPEN" | "CLOSE" | "COMMENT",
  string
>;

/** What a character does: builds a word, ends one, opens a container, or none of these. */
type CharClass = "token" | "split" | "container" | "unknown";

/** Text between an opening and a closing character. */
export interface Container {
  /** The closing character. */
  readonly close: string;
  /** Whether the opening and the closing character are part of the value. Default: true. */
  readonly keepBounds?: boolean;
  /** Whether the inside is cut into tokens, between `OPEN` and `CLOSE`. Default: false. */
  readonly tokenize?: boolean;
  /**
   * Whether containers can nest inside it, so that `(a (b) c)` ends at the last `)` and not the
   * first. Default: true if the opening and the closing character differ.
   */
  readonly nest?: boolean;
}

/** The options of `words`. */
export interface WordsOptions {
  /** The characters of words, or a pattern for one of them. Default: ASCII letters, digits and `_`. */
  readonly tokenChars?: string | RegExp;
  /** The characters between words, or a pattern for one of them. Default: ASCII whitespace. */
  readonly splitChars?: string | RegExp;
  /** Whether any other character is a token (the default), deleted, or a separator. */
  readonly unknown?: "return" | "strip" | "split";
  /** The containers, by their opening character. Default: none. */
  readonly containers?: Readonly<Record<string, Container>>;
  /** What starts a comment, which runs to the end of the line. Default: `#`. */
  readonly comment?: string | false;
  /** The character that changes the class of the next. Default: the backslash. */
  readonly escape?: string | false;
  /**
   * The class that a character has after the escape, by its usual class. By default `token` and
   * `split` become `token`, and `container` and `unknown` become `unknown`.
   */
  readonly escaped?: Readonly<Partial<Record<CharClass, Exclude<CharClass, "container">>>>;
}

/**
 * `WordsOptions`, checked and with every default filled in. `comment` and `escape` are `undefined`
 * if they are turned off.
 */
interface Settings {
  readonly classOf: (char: string) => CharClass;
  readonly unknown: "return" | "strip" | "split";
  readonly containers: ReadonlyMap<string, Required<Container>>;
  readonly comment: string | undefined;
  readonly escape: string | undefined;
  readonly escaped: Readonly<Record<CharClass, CharClass>>;
}

/** Inside a tokenized container, the state holds the offset of its closer. */
interface Inside extends State {
  readonly closer?: number;
  readonly keepBounds?: boolean;
}

/**
 * What a character does, once its escape and the option `unknown` are applied. An opener is
 * `undecided` while more text is needed to find its closer.
 */
type Effect = "token" | "split" | "return" | "strip" | "container" | "comment" | "undecided";

/**
 * Makes a dialect that cuts text by classes of characters. Bad options are a TypeError.
 *
 * An opener that is never closed is an unknown character. A RegExp in `tokenChars` or `splitChars`
 * does not apply to a container's opener or closer, nor to a character that the other option lists
 * in a string. If both are RegExps and both match, `splitChars` wins. With chunked input, a
 * container is held in memory whole.
 */
export function words(options: WordsOptions = {}): Dialect<WordsToken> {
  const settings = settingsOf(options);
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

// The `detail` of a `CONTAINER`, `OPEN` or `CLOSE` token is 1 if its container has `keepBounds`.
function scan(cursor: Cursor, settings: Settings): Found {
  const { text, end: start } = cursor;
  // Leave any container whose closer the parser has passed with a raw read, such as `readUntil`.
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

/** What `closerOf` gives for a container that is never closed. */
const UNCLOSED = -1;

/**
 * Finds the closers of containers in one text. It remembers what it finds, so that the time stays
 * linear even with deep or unclosed nesting.
 */
class Closers {
  /**
   * Whether a search has reached the end of the text, so that more text could change its result.
   */
  metUnclosed = false;
  readonly #cursor: Cursor;
  readonly #settings: Settings;
  /**
   * For the index of each opener of a container with `nest`: the index of its closer, `UNCLOSED`,
   * or 0 if that is not known yet.
   */
  #known: Int32Array | undefined;
  /** For each container without `nest`: where the last search started, and the closer it found. */
  readonly #searches = new Map<Container, [from: number, closer: number]>();

  constructor(cursor: Cursor, settings: Settings) {
    this.#cursor = cursor;
    this.#settings = settings;
  }

  /** The index of the closer for the opener at an index, or `UNCLOSED`. */
  closerOf(opener: number): number {
    const container = this.#containerAt(opener) as Required<Container>;
    return container.nest ? this.#nested(opener) : this.#flat(opener, container);
  }

  #containerAt(index: number): Required<Container> | undefined {
    return this.#settings.containers.get(this.#cursor.text[index]);
  }

  #flat(opener: number, container: Container): number {
    const { text } = this.#cursor;
    const [from, closer] = this.#searches.get(container) ?? [Infinity, 0];
    if (from <= opener && (closer === UNCLOSED || opener < closer)) return closer;
    let i = opener + 1;
    while (i < text.length && text[i] !== container.close) {
      i += text[i] === this.#settings.escape ? 2 : 1;
    }
    const result = i < text.length ? i : UNCLOSED;
    this.metUnclosed ||= result === UNCLOSED;
    this.#searches.set(container, [opener, result]);
    return result;
  }

  #nested(outermost: number): number {
    const { text } = this.#cursor;
    this.#known ??= new Int32Array(text.length);
    const known = this.#known;
    const open = known[outermost] ? [] : [outermost];
    for (let i = outermost + 1; open.length > 0; ) {
      const opener = open[open.length - 1];
      const container = this.#containerAt(opener) as Required<Container>;
      const inner = this.#containerAt(i);
      // If an inner opener of the same container is never closed, as in `(a (b`, then the outer
      // opener is not closed either.
      const hopeless = i >= text.length || (inner === container && known[i] === UNCLOSED);
      if (hopeless || text[i] === container.close) {
        this.metUnclosed ||= hopeless;
        known[opener] = hopeless ? UNCLOSED : i;
        // The search for the enclosing container resumes at this opener, whose result is now in
        // `known`.
        i = open.pop() as number;
      } else if (inner?.nest && known[i] === 0) open.push(i++);
      else if (inner) i = Math.max(inner.nest ? known[i] : this.#flat(i, inner), i) + 1;
      else i = this.#skipPlain(i, container);
    }
    return known[outermost];
  }

  #skipPlain(index: number, { tokenize }: Container): number {
    const { text } = this.#cursor;
    const { comment, escape: escaper } = this.#settings;
    if (text[index] === escaper) return index + 2;
    const isComment = tokenize && comment !== undefined && text.startsWith(comment, index);
    return isComment ? Math.max(skipLine(this.#cursor, index), index + 1) : index + 1;
  }
}

const WORD_CHARS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

/** Checks options. Throws a TypeError that names what is wrong. */
function settingsOf(options: WordsOptions): Settings {
  const { tokenChars = WORD_CHARS, splitChars = " \t\n\r\v\f", unknown = "return" } = options;
  const classes = new Map<string, CharClass>();
  for (const char of listed(tokenChars)) classes.set(char, "token");
  for (const char of listed(splitChars)) {
    check(
      classes.get(char) !== "token",
      `${JSON.stringify(char)} is a token and a split character`,
    );
    classes.set(char, "split");
  }

  const containers = new Map<string, Required<Container>>();
  for (const [open, container] of Object.entries(options.containers ?? {})) {
    const { close, keepBounds = true, tokenize = false, nest = open !== close } = container;
    check(open.length === 1 && close.length === 1, `the bounds of "${open}" must be one character`);
    check(
      !classes.has(open) && !classes.has(close),
      `a bound of "${open}" is a token or split character`,
    );
    check(!nest || open !== close, `"${open}" cannot nest, because it also closes`);
    containers.set(open, { close, keepBounds, tokenize, nest });
  }
  for (const { close } of containers.values()) classes.set(close, "unknown");
  for (const open of containers.keys()) classes.set(open, "container");
  // A RegExp in the options is tried only on a character that is not in `classes`.
  const [isToken, isSplit] = [tokenChars, splitChars].map(testFor);
  const classOf = (char: string): CharClass =>
    classes.get(char) ?? (isSplit(char) ? "split" : isToken(char) ? "token" : "unknown");

  check(["return", "strip", "split"].includes(unknown), `"${unknown}" is not a policy for unknown`);
  const defaults = {
    token: "token",
    split: "token",
    container: "unknown",
    unknown: "unknown",
  } as const;
  for (const [from, to] of Object.entries(options.escaped ?? {})) {
    check(
      from in defaults && /^(token|split|unknown)$/.test(to),
      `"${from}" cannot be escaped to "${to}"`,
    );
  }
  const escaper = (options.escape ?? "\\") || undefined;
  check((escaper?.length ?? 1) === 1, "escape must be one character");
  const comment = (options.comment ?? "#") || undefined;
  const escaped = { ...defaults, ...options.escaped };
  return { classOf, unknown, containers, comment, escape: escaper, escaped };
}

function listed(chars: string | RegExp): string {
  return chars instanceof RegExp ? "" : chars;
}

function testFor(chars: string | RegExp): (char: string) => boolean {
  if (!(chars instanceof RegExp)) return () => false;
  // Without the u flag, a pattern sees an emoji as two surrogates, so `+` lets it match twice.
  const whole = new RegExp(`^(?:${chars.source})+$`, chars.flags.replace(/[gmy]/g, ""));
  return (char) => whole.test(char);
}

function check(holds: boolean, otherwise: string): void {
  if (!holds) throw new TypeError(`words: ${otherwise}`);
}
