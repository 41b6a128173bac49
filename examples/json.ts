// JSON.parse with a line and a column in every error, on the `json` dialect.
import { Tokenizer } from "lookingat";
import { type JsonToken, json } from "lookingat/dialects";

const DEEPEST = 1000;

/** Reads a JSON document. */
export function parseJson(text: string, fileName?: string): unknown {
  const t = new Tokenizer(text, { dialect: json, fileName });
  // The tokenizer passes over a byte order mark, but JSON.parse does not.
  if (text.startsWith("\ufeff")) throw t.parseError("JSON has no byte order mark");
  const result = value(t, 0);
  t.consumeKind("END");
  return result;
}

function value(t: Tokenizer<JsonToken>, depth: number): unknown {
  if (depth > DEEPEST) throw t.parseError("the document nests too deeply");
  if (t.tryConsume("[")) return list(t, "]", () => value(t, depth + 1));
  if (t.tryConsume("{")) return Object.fromEntries(list(t, "}", () => member(t, depth + 1)));
  if (t.tryConsume("null")) return null;
  if (t.lookingAtString()) return t.consumeString();
  if (t.lookingAtBoolean()) return t.consumeBoolean();
  if (t.lookingAtFloat()) return t.consumeDouble();
  throw t.unexpected("a value");
}

function member(t: Tokenizer<JsonToken>, depth: number): [string, unknown] {
  const key = t.consumeString();
  t.consume(":");
  return [key, value(t, depth)];
}

function list<Item>(t: Tokenizer<JsonToken>, closer: string, item: () => Item): Item[] {
  const items: Item[] = [];
  if (t.tryConsume(closer)) return items;
  do items.push(item());
  while (t.tryConsume(","));
  if (!t.tryConsume(closer)) throw t.unexpected(`"," or "${closer}"`);
  return items;
}
