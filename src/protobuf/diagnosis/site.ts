import { fixOf } from "../../core/errors/fix.js";
import type { Fix, ParseError } from "../../core/errors/parse-error.js";

/** What a site needs of a tokenizer. */
interface Text {
  readonly lineEnd: string;
  slice(start: number, end: number): string;
}

/**
 * The most characters that are looked at: before a site, on the rest of its line, and in a search
 * for the end of a comment or a string.
 */
const enum Most {
  Before = 200,
  Line = 2000,
  Ahead = 1 << 20,
}

/** How many characters are enough to see what stands next to a token. */
export const CONTEXT = 80;

/** Signs that stand for ASCII ones, but that Unicode's NFKC normalisation leaves as they are. */
const LOOK_ALIKES: Record<string, string> = {
  "−": "-",
  "、": ",",
  "。": ".",
  "【": "[",
  "】": "]",
};

/** A text with its special spaces and full-width signs made ordinary. Each offset stays as it is. */
export function inAscii(text: string): string {
  return text
    .replace(/[！-～−、。【】]/g, (char) => LOOK_ALIKES[char] ?? char.normalize("NFKC"))
    .replace(/[^\S\r\n ]|\p{Cf}/gu, (char) => " ".repeat(char.length));
}

/** The site at the start of an error's line, unless that is too long for `rest` to reach the error. */
export function lineOf(text: Text, { start, column }: ParseError): Site | undefined {
  if (column > Most.Line) return undefined;
  // With the option `start`, the text may begin in the middle of this line.
  return new Site(text, start - text.slice(start - column + 1, start).length);
}

/** A place in a text, and what stands around it. Hints and their fixes are worked out from this. */
export class Site {
  readonly start: number;
  /** The text that leads up to it, which may be several lines. */
  readonly before: string;
  /** The rest of its line, or the start of that if it is very long. */
  readonly rest: string;
  readonly #text: Text;

  constructor(text: Text, start: number) {
    this.#text = text;
    this.start = start;
    this.before = text.slice(start - Most.Before, start);
    this.rest = this.restOfLine(Most.Line);
  }

  /** Whether its line goes on past `rest`. */
  get isCut(): boolean {
    return this.rest.length === Most.Line;
  }

  /** The line end that the text has here. */
  get newline(): string {
    return (this.before + this.ahead(/\n/, Most.Line)).includes("\r\n")
      ? "\r\n"
      : this.#text.lineEnd;
  }

  /** What comes next, as it will be once its odd characters are fixed, and with no comments. */
  get next(): string {
    const text = inAscii(this.following(Most.Before));
    return text.replace(/(?:#|\/\/)[^\r\n]*|\/\*.*?(?:\*\/|$)/gs, " ");
  }

  /** So many characters from here on, or all that are left. */
  following(length: number): string {
    return this.#text.slice(this.start, this.start + length);
  }

  /** Like `rest`, for what may be longer than that. */
  restOfLine(most: number = Most.Ahead): string {
    return this.ahead(/[\r\n]/, most).split(/[\r\n]/, 1)[0];
  }

  /** The text from here on, at least as far as it takes for a pattern to match. */
  ahead(pattern: RegExp, most: number = Most.Ahead): string {
    for (let length = 125; ; length *= 4) {
      const text = this.following(Math.min(length, most));
      if (text.length < length || pattern.test(text)) return text;
    }
  }

  /**
   * Moves back over what a pattern matches just before this site. The pattern must end in `$`. With
   * no match, it gives this site.
   */
  back(pattern: RegExp): Site {
    const [found] = pattern.exec(this.before) ?? [];
    return found ? new Site(this.#text, this.start - found.length) : this;
  }

  /** The fix that rewrites what a pattern matches from here on, if it does match. */
  rewrite(
    label: string,
    pattern: RegExp,
    replacement: string | ((...groups: string[]) => string),
  ): Fix | undefined {
    const match = pattern.exec(this.rest);
    if (!match) return undefined;
    const text = typeof replacement === "string" ? replacement : replacement(...match);
    const start = this.start + match.index;
    return fixOf(label, { start, end: start + match[0].length }, text);
  }
}
