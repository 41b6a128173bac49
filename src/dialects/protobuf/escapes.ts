import { encodeUtf8 } from "../../source/utf8.js";
import { Char, codeAt, digitValue } from "../chars.js";

const SHORT_NAMES = "abfnrtv?\\'\"";
const SHORT_VALUES = "\x07\b\f\n\r\t\v?\\'\"";

// What the last valid escape stands for. Kept here so that scanning allocates nothing.
let escaped = 0;

/**
 * The end of the escape at `start`, or `start` if it is not valid.
 *
 * escape = "\", ( short name | 1-3 oct | "x", 1-2 hex | "u", 4 hex | "U", 8 hex )
 */
export function skipEscape(text: string, start: number): number {
  const name = codeAt(text, start + 1);
  const octal = name >= Char.Zero && name <= Char.Seven;
  const unicode = name === Char.U || name === Char.UpperU;
  if (!octal && !unicode && name !== Char.X) {
    const index = SHORT_NAMES.indexOf(text[start + 1]);
    if (index < 0) return start;
    escaped = codeAt(SHORT_VALUES, index);
    return start + 2;
  }
  const radix = octal ? 8 : 16;
  const first = start + (octal ? 1 : 2);
  const limit = start + (name === Char.UpperU ? 10 : unicode ? 6 : 4);
  let i = first;
  for (escaped = 0; i < limit && digitValue(codeAt(text, i)) < radix; i++) {
    escaped = escaped * radix + digitValue(codeAt(text, i));
  }
  // The conformance suite refuses surrogates, even in pairs, though protoc takes them.
  const valid = unicode
    ? i === limit && escaped <= 0x10ffff && escaped >> 11 !== 0xd800 >> 11
    : i > first && escaped <= 0xff;
  return valid ? i : start;
}

function isUnicodeEscape(text: string, start: number): boolean {
  return (codeAt(text, start + 1) | Char.Lower) === Char.U;
}

/** The value of the inside of a valid literal as text, unless an escape gives a byte past ASCII. */
export function unescapeText(body: string): string | undefined {
  let text = "";
  let from = 0;
  for (let at = body.indexOf("\\"); at >= 0; at = body.indexOf("\\", from)) {
    text += body.slice(from, at);
    from = skipEscape(body, at);
    if (escaped > 0x7f && !isUnicodeEscape(body, at)) return undefined;
    text += String.fromCodePoint(escaped);
  }
  return text + body.slice(from);
}

/**
 * The bytes of the inside of a valid literal. `onEscape` hears of each escape: its range, and the
 * index of its first byte.
 */
export function unescapeBytes(
  body: string,
  onEscape?: (start: number, end: number, index: number) => void,
): Uint8Array {
  // No escape is shorter than its value, so the result fits where the literal's own bytes are.
  const bytes = encodeUtf8(body);
  let length = 0;
  let at = -1;
  for (let read = 0; read < bytes.length; ) {
    if (bytes[read] !== Char.Backslash) {
      bytes[length++] = bytes[read++];
      continue;
    }
    at = body.indexOf("\\", at + 1);
    const end = skipEscape(body, at);
    onEscape?.(at, end, length);
    if (!isUnicodeEscape(body, at)) bytes[length++] = escaped;
    else for (const byte of encodeUtf8(String.fromCodePoint(escaped))) bytes[length++] = byte;
    read += end - at;
    at = end - 1;
  }
  return bytes.slice(0, length);
}
