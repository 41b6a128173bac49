// The fast lane reads the commonest well-formed fields straight from the characters. It makes no
// errors: at anything else, and near the end of a page, it stops where the grammar can carry on.
//
//     Lane = { IDENT, ( ":", ( STRING | IDENT | [ "-" ], DECIMAL ) | [ ":" ], "{" ) | "}" | "," | ";" }

import { Char, codesOf, isDigit, isQuote, skipLine } from "../dialects/chars.js";
import type { Cursor } from "../dialects/dialect.js";
import { SHORT_NUMBER, sumDecimal } from "../dialects/literals.js";
import { literals } from "../dialects/protobuf/protobuf.js";
import { CLASSES, Class, nameOf, scan } from "../dialects/protobuf/scan.js";
import type { Scanner } from "../tokenizer/scanner.js";
import { Due, type Grammar } from "./grammar.js";

/** What takes the lane's fields. A method that says no has changed nothing. */
export interface Rider<Field> {
  /** The same object each time for a field of the innermost message, if the lane may read it. */
  find(name: string): KnownName<Field> | undefined;
  /** Takes the scalar in `token`. If that is a number, `number` is its value, with any sign. */
  scalar(field: Field, nameStart: number, token: Cursor, number: number): boolean;
  open(field: Field, nameStart: number, start: number): boolean;
  close(): boolean;
}

/** A name, or the start of a message. It remembers the name that came next the last time. */
export interface Predecessor<Field> {
  next: KnownName<Field> | undefined;
}

/** A field's name. Files keep to an order, so comparing with a guess saves most look-ups. */
export class KnownName<Field> implements Predecessor<Field> {
  next: KnownName<Field> | undefined = undefined;
  /** The start of its message. */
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

/** Reads as many fields as the lane can, if the grammar is between two. */
export function takeLane<Field>(grammar: Grammar, rider: Rider<Field>): void {
  if (!grammar.mayTakeLane()) return;
  const token = grammar.tokenizer.scanner.current();
  const { base, safeEnd: limit } = token;
  if (token.end > limit) return;
  const codes = codesOf(token);
  /** The names of the messages that this run of the lane has opened. */
  const opened: Predecessor<Field>[] = [];
  let previous: Predecessor<Field> = { next: undefined };
  let { due } = grammar;
  /** The last token of what has been taken. */
  let start = -1;
  let end = token.start;

  for (let at = end; at < limit && !grammar.inList; ) {
    const code = codes[at];
    if (code === Char.CloseBrace) {
      if (grammar.innermost?.closer !== "}" || !rider.close()) break;
      grammar.pop();
      previous = opened.pop() ?? { next: undefined };
      due = Due.Separator;
    } else if (code === Char.Comma || code === Char.Semicolon) {
      if (due === Due.Field) break;
      due = Due.Field;
    } else {
      const nameStart = base + at;
      let name = previous.next;
      if (name === undefined || !isWordAt(name, codes, at)) {
        name = scanAt(token, at) === "IDENTIFIER" ? rider.find(nameOf(token)) : undefined;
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
        if (!rider.scalar(name.field, nameStart, token, number)) break;
        previous = name;
        due = Due.Separator;
        start = at;
        end = token.end;
        at = next;
        continue;
      }
      if (at >= limit || grammar.atDeepest()) break;
      if (!rider.open(name.field, nameStart, base + at)) break;
      grammar.push("}", base + at);
      opened.push(name);
      previous = name.inside;
      due = Due.Field;
    }
    start = at;
    end = at + 1;
    at = skipGap(token, codes, end);
  }
  grammar.due = due;
  leaveLane(token, start, end);
}

/**
 * A lane scans into the scanner's token as it goes. This makes the last token that it took the
 * consumed one, unless `start` is -1 for none, and has what follows `end` scanned again.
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

/** After a scalar, a quote starts more of a string, and the rest show that it was the next name. */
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

/** Scans a scalar into the token, which is `INVALID` if in doubt. Gives its value if it is a number. */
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
