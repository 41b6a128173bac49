// A configuration format, on the default dialect:
//
//     config  = { setting }
//     setting = name, ( "=", value, ";" | "{", config, "}" )
//     value   = string | number | boolean | "[", [ value, { ",", value } ], "]"
import { Tokenizer } from "lookingat";

/** The value of a setting. */
export type Setting = string | number | boolean | Setting[] | Config;

/** Settings by name. */
export type Config = Map<string, Setting>;

const DEEPEST = 100;

/** Reads a configuration such as `server { port = 8080; }`. */
export function parseConfig(text: string, fileName?: string): Config {
  const t = new Tokenizer(text, { fileName });
  const config = settings(t, 0);
  t.consumeKind("END");
  return config;
}

function settings(t: Tokenizer, depth: number): Config {
  if (depth > DEEPEST) throw t.parseErrorPreviousToken("sections nest too deeply");
  const config: Config = new Map();
  while (!t.atEnd() && !t.lookingAt("}")) {
    const name = t.consumeIdentifier();
    if (config.has(name)) throw t.parseErrorPreviousToken(`"${name}" is set twice`);
    const isSection = t.tryConsume("{");
    if (!isSection) t.consume("=");
    config.set(name, isSection ? settings(t, depth + 1) : value(t, depth));
    t.consume(isSection ? "}" : ";");
  }
  return config;
}

function value(t: Tokenizer, depth: number): Setting {
  if (t.lookingAtString()) return t.consumeString();
  if (t.lookingAtInteger()) return t.consumeInt32();
  if (t.lookingAtFloat()) return t.consumeDouble();
  if (t.lookingAtBoolean()) return t.consumeBoolean();
  if (!t.tryConsume("[")) throw t.unexpected("a value");
  if (depth >= DEEPEST) throw t.parseErrorPreviousToken("lists nest too deeply");
  const items: Setting[] = [];
  while (!t.tryConsume("]")) {
    if (items.length > 0) t.consume(",");
    items.push(value(t, depth + 1));
  }
  return items;
}
