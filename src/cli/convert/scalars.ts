// How text format spells scalars, and the digits that JSON shares with it.
import { type DescEnum, type DescEnumValue, ScalarType } from "@bufbuild/protobuf";
import { encodeUtf8 } from "../../source/utf8.js";
import { toFloat32 } from "../../tokenizer/float32.js";
import type { Value } from "./decoder.js";

/** What a string literal cannot hold, and what a terminal would obey or hide. Joiners stay. */
const UNREADABLE = /(?![\u200c\u200d])[\p{Cc}\p{Cf}\u2028\u2029"\\]/gu;
const PLAIN = /^[ !#-[\]-~]*$/;
const SHORT_ESCAPES: Record<string, string> = {
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
};
const SMALLEST_NORMAL_FLOAT = 2 ** -126;

/** How each byte is written in a string literal. */
const BYTES = Array.from({ length: 256 }, (_, byte) => {
  const char = String.fromCharCode(byte);
  return PLAIN.test(char)
    ? char
    : (SHORT_ESCAPES[char] ?? `\\${byte.toString(8).padStart(3, "0")}`);
});

/** The double that has the fewest digits and rounds to a float, such as 0.1 for 0.10000000149. */
export function shortestFloat(float: number): number {
  // Any decimal of up to six digits comes back from a normal float, so six also finds a shorter one.
  const fewest = Math.abs(float) < SMALLEST_NORMAL_FLOAT ? 1 : 6;
  for (let digits = fewest; digits <= 9 && float !== 0 && Number.isFinite(float); digits++) {
    const text = float.toPrecision(digits);
    const double = Number(text);
    // Readers that round twice, and those that round once, must both get the float back.
    if (
      Math.fround(double) === float &&
      toFloat32(double, { text, start: 0, end: text.length }) === float
    ) {
      return double;
    }
  }
  return float;
}

/** The value of an enum that has a number. Of several, protoc writes the first. */
export function enumValueOf(type: DescEnum, number: number): DescEnumValue | undefined {
  const hasAliases = type.proto.options?.allowAlias;
  return hasAliases ? type.values.find((value) => value.number === number) : type.value[number];
}

/** A number or a bool in text format. */
export function numberText(value: Value, scalar: ScalarType | undefined): string {
  if (scalar !== ScalarType.FLOAT && scalar !== ScalarType.DOUBLE) return `${value}`;
  const number = scalar === ScalarType.FLOAT ? shortestFloat(value as number) : (value as number);
  if (Number.isFinite(number)) return Object.is(number, -0) ? "-0" : `${number}`;
  return Number.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf";
}

/** The inside of a string literal. Text stays readable, and bytes past ASCII are octal. */
export function escaped(value: string | Uint8Array): string {
  if (typeof value === "string") {
    return PLAIN.test(value)
      ? value
      : value.replace(UNREADABLE, (char) => SHORT_ESCAPES[char] ?? escaped(encodeUtf8(char)));
  }
  let text = "";
  for (const byte of value) text += BYTES[byte];
  return text;
}
