// A configuration format, on the default dialect:
//
//     config  = { setting }
//     setting = name, ( "=", value, ";" | "{", config, "}" )
//     value   = string | number | boolean | "[", [ value, { ",", value } ], "]"
import { consumeBetween, consumeList, expecting, nested, Tokenizer } from "lookingat";

/** The value of a setting. */
export type Setting = string | number | boolean | Setting[] | Config;

/** Settings by name. */
export type Config = Map<string, Setting>;

/** Reads a configuration such as `server { port = 8080; }`. */
export function parseConfig(text: string, fileName?: string): Config {
  const t = new Tokenizer(text, { fileName });
  const config = settings(t);
  t.consumeKind("END");
  return config;
}

function settings(t: Tokenizer): Config {
  const config: Config = new Map();
  while (!t.atEnd() && !t.lookingAt("}")) {
    const name = t.consumeIdentifier();
    if (config.has(name)) throw t.parseErrorPreviousToken(`"${name}" is set twice`);
    if (t.lookingAt("{")) config.set(name, nested(t, section));
    else {
      t.consume("=");
      config.set(name, value(t));
      t.consume(";");
    }
  }
  return config;
}

function section(t: Tokenizer): Config {
  return consumeBetween(t, "{", "}", settings);
}

function value(t: Tokenizer): Setting {
  return expecting(t, "a value", literal);
}

function literal(t: Tokenizer): Setting {
  if (t.lookingAtString()) return t.consumeString();
  if (t.lookingAtInteger()) return t.consumeInt32();
  if (t.lookingAtFloat()) return t.consumeDouble();
  if (t.lookingAtBoolean()) return t.consumeBoolean();
  return nested(t, () => consumeList(t, value, { open: "[", close: "]" }));
}
