// What the current token means for a field. Each function gives `undefined` for a token of another
// shape, and a `Problem` for one of the right shape that the type cannot hold.
import { textOf } from "../../dialects/chars.js";
import type { Cursor } from "../../dialects/dialect.js";
import { contentOf, json, numberOf, Spelling } from "../../dialects/json.js";
import { SHORT_NUMBER } from "../../dialects/literals.js";
import { quote } from "../../errors/printable.js";
import type { Problem } from "../../errors/problem.js";
import { LONE_SURROGATE } from "../../source/utf8.js";
import { toFloat32 } from "../../tokenizer/float32.js";
import { Kind, type ValuePlan } from "../plan.js";

const NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** The least and the greatest value of each kind of integer. */
const RANGES: readonly (readonly [min: number | bigint, max: number | bigint])[] = [
  [-0x80000000, 0x7fffffff],
  [0, 0xffffffff],
  [-0x8000000000000000n, 0x7fffffffffffffffn],
  [0, 0xffffffffffffffffn],
];

/** The value of a scalar field, or the number of an enum value. */
export function scalarOf(plan: ValuePlan, token: Cursor): unknown {
  switch (plan.kind) {
    case Kind.String:
      return stringOf(token);
    case Kind.Bytes:
      return json.literals.bytes(token);
    case Kind.Bool:
      return token.kind === "IDENTIFIER" ? json.literals.boolean(token) : undefined;
    case Kind.Float:
    case Kind.Double:
      return floatOf(plan, token);
    default:
      return integerOf(plan, token);
  }
}

/** The key of a map's entry, which is a string whatever its type. */
export function keyOf(plan: ValuePlan, token: Cursor): unknown {
  if (plan.kind !== Kind.Bool) return scalarOf(plan, token);
  const key = contentOf(token);
  return key === "true" || key === "false" ? key === "true" : undefined;
}

function stringOf(token: Cursor): string | Problem | undefined {
  if (token.kind !== "STRING") return undefined;
  const text = contentOf(token);
  if (token.detail !== Spelling.Suspect || !LONE_SURROGATE.test(text)) return text;
  const reason = `expected a string of Unicode text, found half of a surrogate pair in ${shown(token)}`;
  return { code: "INVALID_UTF8", reason };
}

function floatOf({ kind, type }: ValuePlan, token: Cursor): number | Problem | undefined {
  const isBare = token.kind === "INTEGER" || token.kind === "FLOAT";
  const double = isBare ? numberOf(token) : json.literals.float(token);
  if (double === undefined) return undefined;
  const value = kind === Kind.Float ? toFloat32(double, token) : double;
  if (Number.isFinite(value) || !NUMBER.test(contentOf(token))) return value;
  return { code: "OUT_OF_RANGE", reason: `${shown(token)} is too large for a ${type}` };
}

function integerOf(plan: ValuePlan, token: Cursor): number | bigint | Problem | undefined {
  const isShort = token.kind === "INTEGER" && token.end - token.start <= SHORT_NUMBER;
  const value = isShort ? numberOf(token) : exactInteger(contentOf(token));
  // Every type holds a small positive integer, and comparing with bigint bounds is slow.
  if (typeof value === "number" && (value | 0) === value && value >= 0) return value | 0;
  if (value === undefined) return undefined;
  if (Number.isNaN(value)) {
    const reason = `expected an integer (${plan.type}), found the fraction ${shown(token)}`;
    return { code: "INVALID_VALUE", reason };
  }
  const [min, max] = RANGES[plan.kind] ?? RANGES[Kind.Int32];
  if (value >= min && value <= max) return value;
  const reason = `expected an integer from ${min} to ${max} (${plan.type}), found ${shown(token)}`;
  return { code: "OUT_OF_RANGE", reason };
}

/** The value of a number in any spelling: NaN if it has a fraction, and infinite past 20 digits. */
function exactInteger(text: string): number | bigint | undefined {
  const [, sign, whole, fraction = "", exponent = "0"] = NUMBER.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const all = (whole + fraction).replace(/^0+/, "");
  let length = all.length;
  while (all[length - 1] === "0") length--;
  if (length === 0) return 0;
  const zeros = Number(exponent) - fraction.length + all.length - length;
  if (zeros < 0) return NaN;
  if (length + zeros > 20) return Infinity;
  const digits = sign + all.slice(0, length) + "0".repeat(zeros);
  return digits.length <= SHORT_NUMBER ? Number(digits) : BigInt(digits);
}

function shown(token: Cursor): string {
  return quote(textOf(token));
}
