// ProtoJSON's scalars. Each function gives `undefined` for a token of another shape, and throws for
// one of the right shape that the type cannot hold. In both cases nothing has moved.

import { quote } from "../../../core/errors/printable.js";
import { LONE_SURROGATE } from "../../../core/source/utf8.js";
import { SHORT_NUMBER } from "../../../core/tokenizer/literals.js";
import {
  INT32,
  INT64,
  type IntegerType,
  UINT32,
  UINT64,
} from "../../../core/tokenizer/tokenizer.js";
import { Kind, type ValuePlan } from "../plan.js";
import type { JsonTokenizer } from "./grammar.js";

const NUMBER = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** In the order of `Kind`. */
const INTEGER_TYPES: readonly IntegerType[] = [INT32, UINT32, INT64, UINT64];

/** Consumes the value of a scalar field, or the number of an enum value. */
export function tryConsumeScalar(t: JsonTokenizer, plan: ValuePlan): unknown {
  if (plan.kind === Kind.Bool) return t.tryConsumeBoolean();
  if (plan.kind === Kind.Bytes) return t.lookingAtString() ? t.consumeByteString() : undefined;
  if (plan.kind === Kind.Float || plan.kind === Kind.Double) return tryConsumeFloat(t, plan);
  const value = plan.kind === Kind.String ? stringAt(t) : integerAt(t, plan);
  if (value !== undefined) t.nextToken();
  return value;
}

/** The current token as the key of a map's entry, which is a string whatever its type. */
export function keyAt(t: JsonTokenizer, plan: ValuePlan): unknown {
  if (plan.kind !== Kind.Bool) return plan.kind === Kind.String ? stringAt(t) : integerAt(t, plan);
  const { value } = t;
  return value === "true" || value === "false" ? value === "true" : undefined;
}

/** The current token as a string of Unicode text. */
export function stringAt(t: JsonTokenizer): string | undefined {
  if (t.kind !== "STRING") return undefined;
  const text = t.value as string;
  if (!LONE_SURROGATE.test(text)) return text;
  const reason = `expected a string of Unicode text, found half of a surrogate pair in ${quote(t.text)}`;
  throw t.parseError(reason, { code: "INVALID_UTF8" });
}

function tryConsumeFloat(t: JsonTokenizer, { kind, type }: ValuePlan): number | undefined {
  const { start } = t;
  const value = kind === Kind.Float ? t.tryConsumeFloat() : t.tryConsumeDouble();
  if (value === undefined || Number.isFinite(value)) return value;
  t.moveTo(start);
  if (NUMBER.test(contentAt(t))) {
    throw t.parseError(`${quote(t.text)} is too large for a ${type}`, { code: "OUT_OF_RANGE" });
  }
  // "NaN" or "Infinity"
  return t.consumeDouble();
}

// The Tokenizer's own consumers will not do, since ProtoJSON also takes `1.0` and `1e3`.
function integerAt(t: JsonTokenizer, plan: ValuePlan): number | bigint | undefined {
  const value = wholeNumber(contentAt(t));
  if (value === undefined || holds(plan, value)) return value;
  const found = quote(t.text);
  if (Number.isNaN(value)) {
    const reason = `expected an integer (${plan.type}), found the fraction ${found}`;
    throw t.parseError(reason, { code: "INVALID_VALUE" });
  }
  const [, min, max] = INTEGER_TYPES[plan.kind] ?? INT32;
  const reason = `expected an integer from ${min} to ${max} (${plan.type}), found ${found}`;
  throw t.parseError(reason, { code: "OUT_OF_RANGE" });
}

/** What a number says, which may be in quotes. */
function contentAt(t: JsonTokenizer): string {
  return t.kind === "STRING" ? (t.value as string) : t.text;
}

/** Whether a type of integer, or an enum, can hold a value. */
export function holds({ kind }: ValuePlan, value: number | bigint): boolean {
  // Every type holds a small positive integer, and comparing with bigint bounds is slow.
  if (typeof value === "number" && value >= 0 && value <= 0x7fffffff) return true;
  const [, min, max] = INTEGER_TYPES[kind] ?? INT32;
  return value >= min && value <= max;
}

/** The value of a number in any spelling: NaN if it has a fraction, and infinite past 20 digits. */
export function wholeNumber(text: string): number | bigint | undefined {
  if (text.length <= SHORT_NUMBER && /^-?[1-9]\d*$/.test(text)) return Number(text);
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
