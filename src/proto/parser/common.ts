// The rules that all kinds of statement share.
import type { Place } from "../schema-file.js";
import type { ProtoTokenizer } from "./proto-tokenizer.js";

/** Name = IDENT */
export function parseName(t: ProtoTokenizer): string {
  return t.consumeIdentifier();
}

/** FullName = IDENT, { ".", IDENT } */
export function parseFullName(t: ProtoTokenizer): string {
  let name = t.consumeIdentifier();
  while (t.tryConsume(".")) name += `.${t.consumeIdentifier()}`;
  return name;
}

/** TypeName = [ "." ], FullName */
export function parseTypeName(t: ProtoTokenizer): string {
  if (t.text !== "." && t.kind !== "IDENTIFIER") throw t.unexpected("a type");
  return (t.tryConsume(".") ? "." : "") + parseFullName(t);
}

/** Consumes the ";" of the statement at a place. */
export function endStatement(t: ProtoTokenizer, place: Place): void {
  t.consume(";");
  place.end = t.previousEnd;
  place.comments = [t.statementEnd, t.previousEnd];
}

/**
 * Consumes the block of the statement at a place.
 *
 *     Block = "{", { Item | ";" }, "}"
 */
export function parseBlock(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  parseBraces(t, place, () => {
    // Empty statements go with the item after them, whose leading comments may lie before them.
    while (t.text === ";") t.nextToken();
    if (t.text !== "}" && !t.atEnd()) parseItem();
  });
}

/** FieldBlock = "{", Item, { Item }, "}" */
export function parseFieldBlock(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  if (t.lookingAt("{") && t.peek().text === "}") {
    t.nextToken();
    throw t.unexpected("at least one field");
  }
  parseBraces(t, place, parseItem);
}

function parseBraces(t: ProtoTokenizer, place: Place, parseItem: () => void): void {
  const { start } = t;
  t.consume("{");
  place.comments = [t.statementEnd, t.previousEnd];
  while (!tryConsumeCloser(t, "}", start)) {
    t.statementEnd = t.previousEnd;
    parseItem();
  }
  place.end = t.previousEnd;
}

/** Consumes the closer of the bracket at `start`, if it is next. The input may not end before it. */
export function tryConsumeCloser(t: ProtoTokenizer, closer: string, start: number): boolean {
  if (!t.atEnd()) return t.tryConsume(closer);
  const related = [{ start, end: start + 1, label: "opened here" }];
  throw t.unexpected(`"${closer}"`, { code: "UNCLOSED_BRACKET", related });
}
