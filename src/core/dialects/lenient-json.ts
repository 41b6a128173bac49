import { isProblem, type Problem } from "../errors/problem.js";
import { lowBytes } from "../source/utf8.js";
import {
  beforeLineEnd,
  Char,
  codeAt,
  found,
  foundComment,
  isQuote,
  skip,
  skipChar,
  skipLine,
  textOf,
} from "../tokenizer/chars.js";
import type { ProtobufToken } from "../tokenizer/default-dialect/protobuf.js";
import type { Cursor, Dialect, Found, Literals } from "../tokenizer/dialect.js";
import {
  DECIMAL_FLOAT,
  DECIMAL_INTEGER,
  exactInteger,
  orThrow,
  plainBoolean,
  unquote,
} from "../tokenizer/literals.js";
import { badNumber, unclosedOnLine } from "../tokenizer/problems.js";

const SPACE = /[ \t-\r]*/y;
const NAME = /[A-Za-z_][\w+-]*/y;
const NUMBER_LIKE = /\.?[\d+-][\w.+-]*/y;
const PLAIN_RUN = /[^"'\\\n]*/y;
const INTEGER = /^[+-]?(?:0x[\da-fA-F]+|0[0-7]*|[1-9]\d*)$/;
const HEX_FLOAT = /^([+-]?)0x(?=\.?[\da-f])([\da-f]{0,300})(?:\.([\da-f]{0,300}))?p([+-]?\d+)$/i;
const TEXT_ESCAPE = /\\(?:u[\da-fA-F]{0,4}|.)/suy;
const BYTE_ESCAPE = /\\(?:u[\da-fA-F]{0,4}|x[\da-fA-F]{1,2}|[0-7]{1,3}|.)/suy;

const literals: Literals = {
  minus: "never",
  joinsStrings: false,
  identifier(token) {
    const text = insideDoubleQuotes(token) ?? textOf(token);
    return /^[\w.]+$/.test(text) && token.kind !== "SYMBOL" ? text : undefined;
  },
  integer,
  float,
  boolean: (token) => plainBoolean(textOf(token)),
  string(token) {
    if (token.kind === "INTEGER" || token.kind === "FLOAT") return textOf(token);
    return token.kind === "STRING" ? unquote(token, TEXT_ESCAPE, textEscape) : undefined;
  },
  bytes,
};

/**
 * What protobuf-java-format's `JsonFormat` reads: JSON with `#` comments, bare keys, single quotes,
 * Java's numbers, and bytes as escaped strings. Its kinds are those of `protobuf`.
 *
 * Strings do not join. A sign is part of its number. An integer may be hex
 * or octal unless it is quoted, and floats include `1f`, `1d`, `0x1p3`, `inf` and `"NaN"`.
 */
export const lenientJson: Dialect<ProtobufToken> = { scan, value, literals, problem };

function scan(cursor: Cursor): Found {
  const { text } = cursor;
  const start = skip(SPACE, text, cursor.end);
  const code = codeAt(text, start);
  cursor.start = start;
  if (code === Char.None) return found(cursor, "END", start);
  if (code === Char.Hash) return foundComment(cursor, skipLine(cursor, start));
  if (isQuote(code)) return scanString(cursor, code);
  let end = skip(NAME, text, start);
  if (end > start) return found(cursor, "IDENTIFIER", end);
  end = skip(NUMBER_LIKE, text, start);
  if (end > start) return found(cursor, kindOfNumber(text.slice(start, end)), end);
  const isSymbol = code > Char.Space && code < Char.Delete;
  return found(cursor, isSymbol ? "SYMBOL" : "INVALID", skipChar(text, start));
}

// Sets `cursor.detail` to 1 if the string has its closing quote. `problem` uses that to tell a bad
// escape from an unclosed string, since both are INVALID.
function scanString(cursor: Cursor, quoteCode: number): Found {
  const { text } = cursor;
  let escaped = false;
  for (let i = cursor.start + 1; ; i++) {
    i = skip(PLAIN_RUN, text, i);
    const code = codeAt(text, i);
    cursor.detail = code === quoteCode ? 1 : 0;
    if (code === Char.None || code === Char.LineFeed) {
      return found(cursor, "INVALID", beforeLineEnd(text, i));
    }
    if (code === quoteCode) {
      found(cursor, "STRING", i + 1);
      if (escaped && isProblem(unquote(cursor, BYTE_ESCAPE, byteEscape))) cursor.kind = "INVALID";
      return "token";
    }
    if (code === Char.Backslash) {
      escaped = true;
      if (i + 1 < text.length && text[i + 1] !== "\n") i++;
    }
  }
}

function kindOfNumber(text: string): string {
  if (INTEGER.test(text)) return "INTEGER";
  if ((bareFloat(text) ?? javaFloat(text)) !== undefined) return "FLOAT";
  // A bare key may start with a digit.
  return /^[\w.]+$/.test(text) ? "IDENTIFIER" : "INVALID";
}

function insideDoubleQuotes(token: Cursor): string | undefined {
  const { kind, text, start, end } = token;
  return kind === "STRING" && text[start] === '"' ? text.slice(start + 1, end - 1) : undefined;
}

// A quoted integer is always decimal.
function integer(token: Cursor): number | bigint | Problem | undefined {
  if (token.kind === "INTEGER") {
    return exactInteger(textOf(token).replace(/^([+-]?)0(?=\d)/, "$10o"), token);
  }
  const text = insideDoubleQuotes(token) ?? "";
  return DECIMAL_INTEGER.test(text) ? exactInteger(text, token) : undefined;
}

function float(token: Cursor): number | undefined {
  const text = textOf(token);
  return bareFloat(text) ?? javaFloat(insideDoubleQuotes(token) ?? text);
}

function bareFloat(text: string): number | undefined {
  if (/^nanf?$/i.test(text)) return NaN;
  if (/^-?inf(?:inity)?f?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return undefined;
}

function javaFloat(text: string): number | undefined {
  if (/^[+-]?(?:Infinity|NaN)$/.test(text)) return Number(text);
  const number = text.replace(/[fd]$/i, "");
  if (DECIMAL_FLOAT.test(number)) return Number(number);
  const [, sign, whole, fraction = "", exponent] = HEX_FLOAT.exec(number) ?? [];
  if (exponent === undefined) return undefined;
  // Write the hexadecimal float as a decimal number, which can be done exactly, and let `Number`
  // convert that. The value is then rounded only once.
  const digits = BigInt(`0x${whole}${fraction}`);
  const power = Math.min(Math.max(Number(exponent) - 4 * fraction.length, -4000), 4000);
  if (power >= 0) return Number(`${sign}${digits << BigInt(power)}`);
  return Number(`${sign}${digits * 5n ** BigInt(-power)}e${power}`);
}

function textEscape(written: string): string | undefined {
  if (written.length === 6) return String.fromCharCode(Number.parseInt(written.slice(2), 16));
  return "\b\f\n\r\t\\\"'/"["bfnrt\\\"'/".indexOf(written[1])];
}

// In a string of bytes, Java writes the byte 0xe9 with its sign extended, as \uffe9. So a \u escape
// is allowed here, and `bytes` keeps only its low byte.
function byteEscape(written: string): string | undefined {
  if (/^\\x./.test(written)) return String.fromCharCode(Number.parseInt(written.slice(2), 16));
  const octal = Number.parseInt(written.slice(1), 8);
  if (octal <= 0xff) return String.fromCharCode(octal);
  return written === "\\a" ? "\x07" : written === "\\v" ? "\v" : textEscape(written);
}

function bytes(token: Cursor): Uint8Array | undefined {
  if (token.kind !== "STRING") return undefined;
  return lowBytes(unquote(token, BYTE_ESCAPE, byteEscape) as string);
}

function value(token: Cursor): ProtobufToken["value"] {
  if (token.kind === "INTEGER") return orThrow(integer(token));
  if (token.kind === "FLOAT") return float(token) as number;
  if (token.kind !== "STRING") return textOf(token);
  const text = unquote(token, TEXT_ESCAPE, textEscape);
  return typeof text === "string" ? text : (bytes(token) as Uint8Array);
}

function problem(token: Cursor): Problem | undefined {
  if (token.kind !== "INVALID") return undefined;
  const text = textOf(token);
  if (/^[\d.+-]/.test(text)) return badNumber(text);
  if (!/^["']/.test(text)) return undefined;
  if (token.detail === 1) return unquote(token, BYTE_ESCAPE, byteEscape) as Problem;
  return unclosedOnLine(text[0]);
}
