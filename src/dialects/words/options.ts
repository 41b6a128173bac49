/** What a character does: builds a word, ends one, opens a container, or none of these. */
type CharClass = "token" | "split" | "container" | "unknown";

/** Text between an opening and a closing character. */
export interface Container {
  /** The closing character. */
  readonly close: string;
  /** Whether the two bounds are part of the result. Default: true. */
  readonly keepBounds?: boolean;
  /** Whether the inside is cut into tokens, between `OPEN` and `CLOSE`. Default: false. */
  readonly tokenize?: boolean;
  /** Whether containers inside it hide their closers. Default: true if the two bounds differ. */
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
  /** What each class becomes when escaped. Default: `token`, `token`, `unknown`, `unknown`. */
  readonly escaped?: Readonly<Partial<Record<CharClass, Exclude<CharClass, "container">>>>;
}

/** `WordsOptions`, checked and with every default filled in. An absent marker is `undefined`. */
export interface Settings {
  readonly classOf: (char: string) => CharClass;
  readonly unknown: "return" | "strip" | "split";
  readonly containers: ReadonlyMap<string, Required<Container>>;
  readonly comment: string | undefined;
  readonly escape: string | undefined;
  readonly escaped: Readonly<Record<CharClass, CharClass>>;
}

const WORD_CHARS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

/** Checks options. Throws a TypeError that names what is wrong. */
export function settle(options: WordsOptions): Settings {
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
  // A pattern covers only the characters that nothing names.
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
  // Without the u flag, one character can take two matches.
  const whole = new RegExp(`^(?:${chars.source})+$`, chars.flags.replace(/[gmy]/g, ""));
  return (char) => whole.test(char);
}

function check(holds: boolean, otherwise: string): void {
  if (!holds) throw new TypeError(`words: ${otherwise}`);
}
