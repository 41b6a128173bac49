// The fast lane reads the commonest well-formed fields straight from the characters. It makes no
// errors: at anything else, and near the end of a page, it stops where the grammar can carry on.
//
//     Lane = { IDENT, ( ":", ( STRING | IDENT | [ "-" ], DECIMAL ) | [ ":" ], "{" ) | "}" | "," | ";" }

import { Char, codesOf, isDigit, isQuote, skipLine } from "../../core/tokenizer/chars.js";
import { literals } from "../../core/tokenizer/default-dialect/protobuf.js";
import {
  CLASSES,
  Class,
  NameCache,
  nameOf,
  scan,
} from "../../core/tokenizer/default-dialect/scan.js";
import type { Cursor } from "../../core/tokenizer/dialect.js";
import { SHORT_NUMBER, sumDecimal } from "../../core/tokenizer/literals.js";
import type { Scanner } from "../../core/tokenizer/scanner.js";
import { scannerOf } from "../../core/tokenizer/tokenizer.js";
import { type Grammar, State } from "./grammar.js";

/**
 * Receives the fields that the lane reads. If a method returns false, it must have changed nothing,
 * and the lane leaves that field to the grammar.
 */
export interface LaneHandler<Field> {
  /**
   * The field of the innermost message with a name, if the lane may read it. It must be the same
   * object each time, since the lane notes in it which name came next.
   */
  find(name: string): KnownName<Field> | undefined;
  /** Takes the scalar in `token`. If that is a number, `number` is its value, with any sign. */
  scalar(field: Field, nameStart: number, token: Cursor, number: number): boolean;
  open(field: Field, nameStart: number, start: number): boolean;
  close(): boolean;
}

/**
 * What comes before a name: another name, or the start of a message. It remembers which name
 * followed it the last time.
 */
export interface Predecessor<Field> {
  next: KnownName<Field> | undefined;
}

/**
 * A field's name. Fields mostly come in the same order, so the lane first compares the text with
 * the name that came next the last time. That saves most look-ups.
 */
export class KnownName<Field> implements Predecessor<Field> {
  next: KnownName<Field> | undefined = undefined;
  /** Remembers the first name inside this field's message. */
  readonly inside: Predecessor<Field> = { next: undefined };
  readonly name: string;
  readonly field: Field;
  readonly spelling: number[] = [];

  constructor(name: string, field: Field) {
    this.name = name;
    this.field = field;
    for (let i = 0; i < name.length; i++) this.spelling.push(name.charCodeAt(i));
  }

  /** Whether the codes from an index on start with it. */
  isAt(codes: Uint16Array, at: number): boolean {
    const { spelling } = this;
    for (let i = 0; i < spelling.length; i++) if (codes[at + i] !== spelling[i]) return false;
    return true;
  }
}

/** The names that the fast lane has met. They are kept for the next input, within bounds. */
const knownNames = new Map<string, KnownName<string>>();
const MOST_KNOWN_NAMES = 4096;

/** The fast lane's record of a name that is read with no schema. */
export function knownName(name: string): KnownName<string> | undefined {
  const known = knownNames.get(name);
  if (known || name.length > NameCache.LongestName) return known;
  if (knownNames.size >= MOST_KNOWN_NAMES) knownNames.clear();
  return knownNames.set(name, new KnownName(name, name)).get(name);
}

/** Reads as many fields as the lane can, if the grammar is between two. */
export function takeLane<Field>(grammar: Grammar, handler: LaneHandler<Field>): void {
  const { state } = grammar;
  let isAfterValue = state === State.AtScalar || state === State.AfterValue;
  if (!grammar.hasLane || grammar.inList || !(isAfterValue || state === State.BeforeField)) return;
  const token = scannerOf(grammar.tokenizer).current();
  const { base, safeEnd: limit } = token;
  if (token.end > limit) return;
  const codes = codesOf(token);
  /** The names of the messages that this run of the lane has opened. */
  const opened: Predecessor<Field>[] = [];
  let previous: Predecessor<Field> = { next: undefined };
  /** The range of the last token that the lane has taken. `start` is -1 while there is none. */
  let start = -1;
  let end = token.start;

  for (let at = end; at < limit && !grammar.inList; ) {
    const code = codes[at];
    if (code === Char.CloseBrace) {
      if (grammar.innermost?.closer !== "}" || !handler.close()) break;
      grammar.leave();
      previous = opened.pop() ?? { next: undefined };
      isAfterValue = true;
    } else if (code === Char.Comma || code === Char.Semicolon) {
      if (!isAfterValue) break;
      isAfterValue = false;
    } else {
      const nameStart = base + at;
      let name = previous.next;
      if (name === undefined || !isWordAt(name, codes, at)) {
        name = scanAt(token, at) === "IDENTIFIER" ? handler.find(nameOf(token)) : undefined;
        if (name === undefined) break;
        previous.next = name;
      }
      at = skipGap(token, codes, at + name.spelling.length);
      const hasColon = codes[at] === Char.Colon;
      if (hasColon) at = skipGap(token, codes, at + 1);

      if (codes[at] !== Char.OpenBrace) {
        const number = scanScalar(token, codes, at);
        const next = skipGap(token, codes, token.end);
        if (!hasColon || next > limit || changesMeaning(codes[next])) break;
        if (!handler.scalar(name.field, nameStart, token, number)) break;
        previous = name;
        isAfterValue = true;
        start = at;
        end = token.end;
        at = next;
        continue;
      }
      if (at >= limit || grammar.atDeepest()) break;
      if (!handler.open(name.field, nameStart, base + at)) break;
      grammar.enter("}", base + at);
      opened.push(name);
      previous = name.inside;
      isAfterValue = false;
    }
    start = at;
    end = at + 1;
    at = skipGap(token, codes, end);
  }
  if (isAfterValue) grammar.expectSeparator();
  else grammar.expectEntry();
  leaveLane(token, start, end);
}

/**
 * Gives the scanner back to the grammar, after a lane has overwritten its token. The token from
 * `start` to `end` becomes the last consumed one, unless `start` is -1 because the lane took
 * nothing. The next token is scanned from `end`.
 */
export function leaveLane(token: Scanner, start: number, end: number): void {
  token.start = start;
  token.end = end;
  if (start >= 0) token.advance();
  else token.found = undefined;
}

function skipGap(token: Cursor, codes: Uint16Array, from: number): number {
  for (let at = from; ; at = skipLine(token, at)) {
    while (CLASSES[codes[at]] & Class.Space) at++;
    if (codes[at] !== Char.Hash) return at;
  }
}

/**
 * Whether the character after a scalar shows that the lane would misread it. In `a: "x" "y"`, the
 * string goes on. In `a: b: 1` and `a: b {`, the word is the next field's name.
 */
function changesMeaning(code: number): boolean {
  return isQuote(code) || code === Char.Colon || code === Char.OpenBrace || code === Char.Less;
}

function isWordAt<Field>(name: KnownName<Field>, codes: Uint16Array, at: number): boolean {
  return name.isAt(codes, at) && !(CLASSES[codes[at + name.spelling.length]] & Class.Word);
}

function scanAt(token: Cursor, at: number): string {
  token.end = at;
  scan(token);
  return token.kind;
}

/**
 * Scans a scalar into the token, and gives its value if it is a number. The kind is `INVALID` for
 * anything that is left to the grammar, such as `0x1F`.
 */
function scanScalar(token: Cursor, codes: Uint16Array, at: number): number {
  const isNegative = codes[at] === Char.Minus;
  const start = isNegative ? at + 1 : at;
  if (isDigit(codes[start])) {
    const size = scanDecimal(token, codes, start);
    return isNegative ? -size : size;
  }
  const kind = scanAt(token, at);
  if (kind !== "STRING" && kind !== "IDENTIFIER") token.kind = "INVALID";
  return 0;
}

/** Adds up a short decimal as it scans, and leaves any other number to the dialect. */
function scanDecimal(token: Cursor, codes: Uint16Array, start: number): number {
  const value = sumDecimal(token, codes, start);
  const { end } = token;
  token.start = start;
  const isOctal = codes[start] === Char.Zero && isDigit(codes[start + 1]);
  const goesOn = CLASSES[codes[end]] & Class.Word || codes[end] === Char.Dot;
  if (!goesOn && !isOctal && end - start <= SHORT_NUMBER) return value;
  if (scanAt(token, start) === "FLOAT") return literals.float(token) as number;
  token.kind = "INVALID";
  return 0;
}
