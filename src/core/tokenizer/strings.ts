import { hex } from "../errors/printable.js";
import { isProblem, type Problem } from "../errors/problem.js";
import { concatBytes, decodeUtf8, encodeUtf8, findInvalidUtf8 } from "../source/utf8.js";
import { codeAt, isQuote } from "./chars.js";
import { Consumer, type Dialect, type Literals } from "./dialect.js";
import type { Scanner, Snapshot } from "./scanner.js";
import { Asked } from "./unexpected.js";

interface Results {
  text: string;
  bytes: Uint8Array;
}

type Part = string | Uint8Array;

/**
 * Consumes a string literal, and the literals right after it if the dialect joins them. If there is
 * no valid string, the scanner stays where it was, and this throws if `required` is set or else
 * gives `undefined`.
 */
export function takeStrings<As extends keyof Results>(
  scanner: Scanner,
  dialect: Dialect,
  literals: Literals,
  as: As,
  required: boolean,
): Results[As] | undefined {
  let part = readPart(literals, as, scanner.current());
  // A fast path for one valid literal in a dialect that does not join strings. Nothing can fail
  // after it is consumed, so there is no need to save the place.
  if (as === "text" && typeof part === "string" && !literals.joinsStrings) {
    scanner.advance();
    return part as Results[As];
  }
  const first = scanner.save();
  const start = scanner.base + scanner.start;
  let parts: Part[] | undefined;
  for (
    let length = 0;
    part !== undefined && !isProblem(part);
    part = readPart(literals, as, scanner)
  ) {
    length += scanner.end - scanner.start;
    if (length > scanner.maxTokenLength) {
      scanner.restore(first);
      scanner.checkLength(start, length);
    }
    scanner.advance();
    // Test for a quote and not for a valid string. In `"a" "b`, the unclosed `"b` is then part of
    // this value, and its error is reported here.
    const more = literals.joinsStrings && isQuote(codeAt(scanner.current().text, scanner.start));
    if (more) parts ??= [];
    parts?.push(part);
    if (more) continue;

    scanner.previousStart = start - scanner.base;
    const value = parts ? join(parts) : part;
    if (as === "bytes") return toBytes(value) as Results[As];
    if (typeof value === "string") return value as Results[As];
    const bad = findInvalidUtf8(value);
    if (bad < 0) return decodeUtf8(value) as Results[As];
    part = required ? notUtf8(scanner, dialect, first, parts ?? [part], bad) : undefined;
    break;
  }
  if (scanner.consumed === first.consumed) scanner.miss(Asked.ByType, Consumer.String);
  const error = required && (part ? scanner.errorFor(part) : scanner.errorForTried("a string"));
  scanner.restore(first);
  if (error) throw error;
  return undefined;
}

function readPart(
  literals: Literals,
  as: keyof Results,
  token: Scanner,
): Part | Problem | undefined {
  return as === "text" ? literals.string(token) : literals.bytes(token);
}

function toBytes(part: Part): Uint8Array {
  return typeof part === "string" ? encodeUtf8(part) : part;
}

function join(parts: Part[]): Part {
  const allText = parts.every((part) => typeof part === "string");
  return allText ? parts.join("") : concatBytes(parts.map(toBytes));
}

/**
 * The problem of a string whose joined bytes are not valid UTF-8 at the index `bad`. It moves the
 * scanner to the literal that holds that byte, and points at the byte's escape, such as `\xff`.
 */
function notUtf8(
  scanner: Scanner,
  dialect: Dialect,
  first: Snapshot,
  parts: Part[],
  bad: number,
): Problem {
  scanner.restore(first);
  let index = bad;
  let bytes = toBytes(parts[0]);
  for (let i = 1; index >= bytes.length; bytes = toBytes(parts[i++])) {
    index -= bytes.length;
    scanner.advance();
    scanner.current();
  }
  const [start, end] = dialect.escapeAt?.(scanner, index) ?? [];
  const reason = `expected a string of UTF-8 text, found the stray byte 0x${hex(bytes[index], 2)}`;
  return { code: "INVALID_UTF8", reason, start, end };
}
