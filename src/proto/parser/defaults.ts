// A descriptor holds a default value as text, in protoc's own spelling.
import {
  type FieldDescriptorProto,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import type { ProtoTokenizer } from "./proto-tokenizer.js";

const LEAST_NORMAL_FLOAT = 2 ** -126;
const GREATEST_FLOAT = 2 ** 128 - 2 ** 104;
/** Half-way from the greatest float to the next power of two. protoc rounds it down. */
const FLOAT_BRINK = 2 ** 128 - 2 ** 103;

/** Default = [ "-" ], ( INTEGER | FLOAT | "inf" | "nan" ) | STRING | IDENT */
export function parseDefault(t: ProtoTokenizer, field: FieldDescriptorProto): string {
  // The linker finds out whether the type is an enum with such a value.
  if (field.typeName || field.type === Type.GROUP) {
    return t.tryConsumeIdentifierOrNumber() ?? t.consumeIdentifier();
  }
  switch (field.type) {
    case Type.INT32:
    case Type.SINT32:
    case Type.SFIXED32:
      return `${t.consumeInt32()}`;
    case Type.UINT32:
    case Type.FIXED32:
      return `${t.consumeUInt32()}`;
    case Type.INT64:
    case Type.SINT64:
    case Type.SFIXED64:
      return `${t.consumeBigInt64()}`;
    case Type.UINT64:
    case Type.FIXED64:
      return `${t.consumeBigUInt64()}`;
    case Type.FLOAT:
      return floatText(t.consumeDouble());
    case Type.DOUBLE:
      return doubleText(t.consumeDouble());
    case Type.BOOL:
      return `${t.consumeBoolean()}`;
    case Type.BYTES:
      return Array.from(t.consumeByteString(), byteText).join("");
    default:
      return t.consumeText();
  }
}

function byteText(byte: number): string {
  const char = String.fromCharCode(byte);
  const short = "tnr\"'\\"["\t\n\r\"'\\".indexOf(char)];
  if (short) return `\\${short}`;
  return char >= " " && char <= "~" ? char : `\\${byte.toString(8).padStart(3, "0")}`;
}

function doubleText(value: number): string {
  const short = withDigits(value, 15);
  return Number(short) === value ? short : withDigits(value, 17);
}

// protoc rounds twice: to a double, and from there to a float.
function floatText(double: number): string {
  const isAtBrink = Math.abs(double) === FLOAT_BRINK;
  const value = isAtBrink ? Math.sign(double) * GREATEST_FLOAT : Math.fround(double);
  const short = withDigits(value, 6);
  const isEnough = Math.fround(Number(short)) === value && Math.abs(value) >= LEAST_NORMAL_FLOAT;
  return isEnough ? short : withDigits(value, 9);
}

/** A number as C's `printf` writes it for `%.*g`. */
function withDigits(value: number, count: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${withDigits(-value, count)}`;
  if (value === Infinity) return "inf";
  // JavaScript rounds a tie up, and C to an even digit.
  const exact = value.toExponential(100);
  const isEvenTie = /^[02468]50*e/.test(exact.slice(count));
  const [mantissa, power] = (isEvenTie ? exact : value.toExponential(count - 1)).split("e");
  const digits = mantissa.replace(".", "").slice(0, count);
  const exponent = Number(power);
  if (exponent < -4 || exponent >= count) {
    return `${withPoint(digits, 1)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  }
  return withPoint("0".repeat(Math.max(-exponent, 0)) + digits, Math.max(exponent, 0) + 1);
}

function withPoint(digits: string, at: number): string {
  return `${digits.slice(0, at)}.${digits.slice(at)}`.replace(/\.?0*$/, "");
}
