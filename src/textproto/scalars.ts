import { namedFloat } from "../dialects/protobuf/protobuf.js";
import type { Tokenizer } from "../tokenizer/tokenizer.js";

/** A scalar that is read with no schema. */
export type Scalar = string | number | bigint | boolean | Uint8Array;

/** Consumes a scalar of any type. */
export function consumeScalar(t: Tokenizer): Scalar {
  switch (t.kind) {
    case "STRING":
      return t.tryConsumeString() ?? t.consumeByteString();
    case "IDENTIFIER":
      return nameValue(t.consumeIdentifier());
    case "INTEGER":
    case "FLOAT": {
      const { value } = t;
      t.nextToken();
      return value;
    }
    default: {
      skipSign(t);
      if (t.lookingAtKind("IDENTIFIER")) {
        return t.lookingAtFloat() ? -t.consumeDouble() : `-${t.consumeIdentifier()}`;
      }
      return -(consumeScalar(t) as number | bigint);
    }
  }
}

/** Consumes a scalar without working out its value. */
export function skipScalar(t: Tokenizer): void {
  if (!t.lookingAtKind("STRING")) {
    skipSign(t);
    t.nextToken();
  } else while (t.lookingAtKind("STRING")) t.nextToken();
}

/**
 * Moves past a sign, if there is one, to a number or a name.
 *
 *     Scalar = STRING, { STRING } | [ "-" ], ( INTEGER | FLOAT | IDENT )
 */
export function skipSign(t: Tokenizer): void {
  const signed = t.tryConsume("-");
  const { kind } = t;
  if (kind === "INTEGER" || kind === "FLOAT" || kind === "IDENTIFIER") return;
  throw t.unexpected(signed ? 'a number after "-"' : "a value");
}

/** What a name means where a value stands. */
export function nameValue(name: string): Scalar {
  if (name === "true" || name === "True") return true;
  if (name === "false" || name === "False") return false;
  return (name.length === 3 || name.length === 8 ? namedFloat(name) : undefined) ?? name;
}
