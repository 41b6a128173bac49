// The strings of .proto files: those of text format, and a few more that protoc takes.
import type { Problem } from "../../errors/problem.js";
import { BAD_BYTE } from "../../source/decoder.js";
import { decodeUtf8, findInvalidUtf8 } from "../../source/utf8.js";
import { found, skip } from "../chars.js";
import type { Cursor, Found } from "../dialect.js";
import { badEscape, unclosedOnLine } from "../problems.js";
import { unescapeBytes } from "../protobuf/escapes.js";

const PLAIN_RUN = /[^"'\\\n\0]*/y;
const ESCAPE =
  /\\(?:[abfnrtv?\\'"]|[0-7]{1,3}|[xX][\da-fA-F]{1,2}|(?:u|U00[01][\da-fA-F])[\da-fA-F]{4})/y;
const ESCAPE_LIKE = /\\(?:[uU][\da-fA-F]{0,8}|[^\r\n])?/uy;
const ESCAPE_OR_BAD_BYTE = /\\(?:[0-7]{3}|u.{4}|U.{8}|.)|[\udc80-\udcff]/gu;

/**
 * Scans the string at `cursor.start`. Its `detail` is how far into it the first flaw lies, or 0.
 *
 *     STRING = quote, { escape | char - quote - newline - "\" }, quote
 */
export function scanString(cursor: Cursor): Found {
  const { text, start } = cursor;
  cursor.detail = 0;
  for (let i = start + 1; ; ) {
    i = skip(PLAIN_RUN, text, i);
    if (text[i] === text[start]) return found(cursor, cursor.detail ? "INVALID" : "STRING", i + 1);
    if (text[i] === "\n" || i === text.length) return found(cursor, "INVALID", i);
    const end = text[i] === '"' || text[i] === "'" ? i + 1 : skip(ESCAPE, text, i);
    if (end === i) cursor.detail ||= i - start;
    i = Math.max(end, i + 1);
  }
}

/** What is wrong with a malformed string. */
export function stringProblem({ text, start, detail }: Cursor): Problem {
  if (detail === 0) return unclosedOnLine(text[start]);
  const at = start + detail;
  if (text[at] === "\\") return badEscape(text.slice(at, skip(ESCAPE_LIKE, text, at)), at);
  return { code: "INVALID_CHARACTER", reason: "a NUL must be written \\0", start: at, end: at + 1 };
}

/** The value of a string: text, or bytes if it is not UTF-8. */
export function stringValue({ kind, text, start, end }: Cursor): string | Uint8Array | undefined {
  if (kind !== "STRING") return undefined;
  const body = text.slice(start + 1, end - 1);
  if (!/[\\\p{Cs}]/u.test(body)) return body;
  const bytes = unescapeBytes(body.replace(ESCAPE_OR_BAD_BYTE, asInTextFormat));
  return findInvalidUtf8(bytes) < 0 ? decodeUtf8(bytes) : bytes;
}

function asInTextFormat(written: string): string {
  if (written.length === 1) return byteEscape(written.charCodeAt(0) - BAD_BYTE);
  if (written === "\\X") return "\\x";
  if (/^\\[4-7]../.test(written)) return byteEscape(Number.parseInt(written.slice(1), 8) & 0xff);
  if (!/^\\u/i.test(written)) return written;
  const code = Number.parseInt(written.slice(2), 16);
  // Past Unicode, protoc keeps the escape as text. Surrogates, written out, pair up by themselves.
  if (code > 0x10ffff) return `\\\\U${written.slice(2).toLowerCase()}`;
  return code >= 0xd800 ? String.fromCodePoint(code) : written;
}

function byteEscape(byte: number): string {
  return `\\${byte.toString(8).padStart(3, "0")}`;
}
