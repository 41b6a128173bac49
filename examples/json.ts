// JSON.parse with a line and a column in every error, on the `json` dialect.
import { consumeList, nested, Tokenizer, type TokenizerOf } from "lookingat";
import { json } from "lookingat/dialects";

type Parser = TokenizerOf<typeof json>;

/** Reads a JSON document. */
export function parseJson(text: string, fileName?: string): unknown {
  const t = new Tokenizer(text, { dialect: json, fileName });
  // The tokenizer passes over a byte order mark, but JSON.parse does not.
  if (text.startsWith("\ufeff")) throw t.parseError("JSON has no byte order mark");
  const result = value(t);
  t.consumeKind("END");
  return result;
}

function value(t: Parser): unknown {
  if (t.lookingAt("[")) return nested(t, array);
  if (t.lookingAt("{")) return nested(t, object);
  if (t.tryConsume("null")) return null;
  if (t.lookingAtString()) return t.consumeString();
  return t.tryConsumeBoolean() ?? t.consumeDouble();
}

function array(t: Parser): unknown[] {
  return consumeList(t, value, { open: "[", close: "]" });
}

function object(t: Parser): object {
  return Object.fromEntries(consumeList(t, member, { open: "{", close: "}" }));
}

function member(t: Parser): [string, unknown] {
  const key = t.consumeString();
  t.consume(":");
  return [key, value(t)];
}
