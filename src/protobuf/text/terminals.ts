// Scalars and names in brackets, which the grammar takes as one piece though they are several tokens.

import { fixOf } from "../../core/errors/fix.js";
import { quote } from "../../core/errors/printable.js";
import { missingCloser } from "../../core/errors/problem.js";
import { namedFloat } from "../../core/tokenizer/default-dialect/protobuf.js";
import type { Tokenizer } from "../../core/tokenizer/tokenizer.js";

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

const LONGEST_NAME = 65_536;
const URL_PART = /^[\w\-.~!$&()*+,;=%/]+$/;
const TYPE_NAME = /^[A-Za-z_]\w*(?:\.[A-Za-z_]\w*)*$/;

/**
 * Consumes the name of an extension or of an Any's type, and returns it in its brackets with no
 * spaces or comments. If it is malformed, the tokenizer is left inside or after it.
 *
 *     Name = "[", [ URL, "/" ], IDENT, { ".", IDENT }, "]"
 */
export function consumeBracketedName(t: Tokenizer): string {
  const { start } = t;
  t.consume("[");
  let name = "";
  // A URL does not follow the rules for tokens, so their texts are just joined here. Spaces and
  // comments between them are dropped, even in `[a.b c]`, as the conformance suite demands.
  for (; !t.lookingAt("]"); t.nextToken()) {
    const { text } = t;
    const fits = t.kind === "IDENTIFIER" || text === "." || URL_PART.test(text);
    if (!fits) {
      if (!name) throw t.unexpected("the name of an extension or a type");
      const [closer, related] = missingCloser("[", start, t.positionAt(start));
      throw t.unexpected(closer, t.kind === "INVALID" ? {} : { code: "UNCLOSED_BRACKET", related });
    }
    if (name.length > LONGEST_NAME) {
      const reason = `more than ${LONGEST_NAME} characters in a bracketed name`;
      throw t.parseError(reason, { code: "LIMIT_EXCEEDED" });
    }
    name += text;
  }
  t.nextToken();

  if (isBracketedName(name)) return `[${name}]`;
  const end = t.previousEnd;
  const found = quote(`[${name}]`, 80);
  const reason = `expected a name such as [package.extension] or [host/package.Type], found ${found}`;
  const hint = name.startsWith(".") ? "remove the leading dot" : undefined;
  const fix = hint && fixOf(hint, { start, end }, `[${name.slice(1)}]`);
  throw t.parseError(reason, { code: "INVALID_NAME", start, end, hint, fix });
}

/** Whether a text, with no spaces, may stand between the brackets of a name. */
export function isBracketedName(name: string): boolean {
  const isUrl = URL_PART.test(name) && !name.startsWith("/") && !/%(?![\da-f]{2})/i.test(name);
  return isUrl && TYPE_NAME.test(name.slice(name.lastIndexOf("/") + 1));
}
