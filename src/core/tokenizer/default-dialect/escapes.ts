import { putUtf8 } from "../../source/utf8.js";
import { Char, codeAt, digitValue } from "../chars.js";

const SHORT_NAMES = "abfnrtv?\\'\"";
const SHORT_VALUES = "\x07\b\f\n\r\t\v?\\'\"";

// The byte or code point of the last valid escape that `skipEscape` read. It is a variable of the
// module so that `skipEscape` need not allocate an object to return two results.
let escaped = 0;
const scratch = /* @__PURE__ */ new Uint8Array(4096);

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
  for (escaped = 0; i < limit; i++) {
    const digit = digitValue(codeAt(text, i));
    if (digit >= radix) break;
    escaped = escaped * radix + digit;
  }
  // An escape of a surrogate, such as \ud83d, is refused even as part of a pair. protoc accepts it,
  // but protobuf's conformance suite requires an error.
  const valid = unicode
    ? i === limit && escaped <= 0x10ffff && escaped >> 11 !== 0xd800 >> 11
    : i > first && escaped <= 0xff;
  return valid ? i : start;
}

function isUnicodeEscape(text: string, start: number): boolean {
  return (codeAt(text, start + 1) | Char.Lower) === Char.U;
}

/**
 * Undoes the escapes in the inside of a valid string literal, and gives text. It gives `undefined`
 * if an escape stands for a byte past ASCII, such as `\xe9`, which needs `unescapeBytes`.
 */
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
 * Undoes the escapes in the inside of a valid string literal, and gives bytes. `onEscape` is called
 * for each escape, with its range in `body` and the index of its first byte in the result.
 */
export function unescapeBytes(
  body: string,
  onEscape?: (start: number, end: number, index: number) => void,
): Uint8Array {
  // A UTF-16 unit takes at most three bytes in UTF-8. The loop encodes them itself, which for a
  // short literal is faster than a call to TextEncoder.
  const bytes = 3 * body.length > scratch.length ? new Uint8Array(3 * body.length) : scratch;
  let length = 0;
  for (let at = 0; at < body.length; ) {
    const code = codeAt(body, at);
    if (code === Char.Backslash) {
      const end = skipEscape(body, at);
      onEscape?.(at, end, length);
      if (isUnicodeEscape(body, at)) length = putUtf8(bytes, length, escaped);
      else bytes[length++] = escaped;
      at = end;
    } else {
      const codePoint = code < 0xd800 ? code : (body.codePointAt(at) as number);
      length = putUtf8(bytes, length, codePoint);
      at += codePoint > 0xffff ? 2 : 1;
    }
  }
  return bytes.slice(0, length);
}
