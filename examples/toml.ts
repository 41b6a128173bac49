// TOML 1.0, on a rule table. `1.5` is two keys in one place and a number in another, so keys and
// values have states of their own.
import {
  consumeList,
  defineDialect,
  nested,
  rejectToken,
  type Token,
  Tokenizer,
  type TokenizerOf,
  type TokenOf,
  unescaper,
} from "lookingat";

/** A date, a time or both, as it is written. */
export class Moment {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A value. Integers are bigints, and floats are numbers. */
export type Value = string | bigint | number | boolean | Moment | Value[] | Table;

/** Values by key. */
export type Table = Map<string, Value>;

const VALUES = ["VALUE", "ARRAY"] as const;
const DIGITS = /\d(?:_?\d)*/.source;
const DECIMAL = /[+-]?(?:0|[1-9](?:_?\d)*)/.source;
const RADIX = /0x[\da-fA-F](?:_?[\da-fA-F])*|0o[0-7](?:_?[0-7])*|0b[01](?:_?[01])*/.source;
const EXPONENT = `[eE][+-]?${DIGITS}`;
const FLOAT = `${DECIMAL}(?:\\.${DIGITS}(?:${EXPONENT})?|${EXPONENT})|[+-]?(?:inf|nan)`;
const CLOCK = /(?:[01]\d|2[0-3]):[0-5]\d/.source;
const TIME = `${CLOCK}:(?:[0-5]\\d|60)(?:\\.\\d+)?`;
const MOMENT = `\\d{4}-\\d\\d-\\d\\d(?:[Tt ]${TIME}(?:[Zz]|[+-]${CLOCK})?)?|${TIME}`;
const bareValue = (source: string): RegExp => new RegExp(`(?:${source})(?![\\w.:+-])`);

const dialect = defineDialect([
  { kind: "SPACE", match: /[ \t]+/, skip: true, in: "*" },
  { kind: "COMMENT", match: /#[^\0-\x08\n-\x1f\x7f]*/, comment: true, in: "*" },
  { kind: "SPACE", match: /\r?\n/, skip: true, in: "ARRAY" },
  { kind: "NEWLINE", label: "the end of the line", match: /\r?\n/, in: "*" },
  { kind: "STRING", match: /"""(?:[^"\\]|\\.|""?(?!"))*"{3,5}/s, string: longString, in: VALUES },
  { kind: "STRING", label: "a string", match: /'''.*?'{3,5}/s, string: longString, in: VALUES },
  { kind: "UNCLOSED_STRING", match: ['"""', "'''"], error: "this string never ends", in: VALUES },
  { kind: "STRING", match: /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\n]*'/, string: shortString, in: "*" },
  { kind: "KEY", label: "a key", match: /[\w-]+/ },
  { kind: "MARK", match: ["[[", "]]", "[", "]", ".", "="] },
  { kind: "MARK", match: ",", in: "*" },
  { kind: "MARK", match: "[", in: VALUES, push: "ARRAY" },
  { kind: "MARK", match: "]", in: "ARRAY", pop: true },
  { kind: "MARK", match: "{", in: VALUES, push: "DEFAULT" },
  { kind: "MARK", match: "}", pop: true },
  { kind: "BARE", match: bareValue(`${RADIX}|${DECIMAL}`), value: integer, in: VALUES },
  { kind: "BARE", match: bareValue(FLOAT), value: float, in: VALUES },
  { kind: "BARE", match: bareValue(MOMENT), value: moment, in: VALUES },
  { kind: "BARE", match: bareValue("true|false"), value: (text) => text === "true", in: VALUES },
  { kind: "INVALID_VALUE", match: /[\w.:+-]+/, error: "this is not a value", in: VALUES },
]);

function integer(text: string): bigint {
  const value = BigInt(text.replaceAll("_", ""));
  return BigInt.asIntN(64, value) === value ? value : rejectToken("this does not fit in 64 bits");
}

function float(text: string): number {
  return Number(text.replaceAll("_", "").replace("inf", "Infinity"));
}

function moment(text: string): Moment {
  const day = text[4] === "-" ? text.slice(0, 10) : undefined;
  const exists = !day || new Date(day).toJSON()?.startsWith(day);
  return exists ? new Moment(text) : rejectToken("there is no such day", { end: 10 });
}

const CONTROL = /[\0-\x08\v\f\x0e-\x1f\x7f]|\r(?!\n)/;
const ESCAPES = { simple: '"\\bfnrt', hex: { u: 4, U: 8 }, surrogates: "none" } as const;
const unescapeShort = unescaper(ESCAPES);
// A line end straight after the opening quotes is not part of the string.
const LONG_OPENER = /^...(?:\r?\n)?/;
const unescapeLong = unescaper({ ...ESCAPES, quotes: [LONG_OPENER, 3], continuation: "trim" });

function shortString(text: string): string {
  refuseControls(text);
  return text[0] === '"' ? unescapeShort(text) : text.slice(1, -1);
}

function longString(text: string): string {
  refuseControls(text);
  return text[0] === '"' ? unescapeLong(text) : text.replace(LONG_OPENER, "").slice(0, -3);
}

function refuseControls(text: string): void {
  const start = text.search(CONTROL);
  if (start >= 0) rejectToken("a control character needs an escape", { start, end: start + 1 });
}

type Key = Token<TokenOf<typeof dialect>> & { value: string };

/** What made a table or an array. That decides what may add to it later. */
type Origin = "header" | "longer header" | "dotted key" | "[[header]]";

/** Reads a TOML document. */
export function parseToml(input: string | Uint8Array, fileName?: string): Table {
  const t: TokenizerOf<typeof dialect> = new Tokenizer(input, {
    dialect,
    fileName,
    strictUtf8: true,
  });
  const root: Table = new Map();
  // What was written as a value has no origin, and is closed.
  const origins = new Map<Value | undefined, Origin>();

  // key = ( KEY | STRING ), { ".", ( KEY | STRING ) }
  function key(): Key[] {
    return consumeList(t, () => t.tryConsumeKind("STRING") ?? t.consumeKind("KEY"), {
      separator: ".",
    });
  }

  // pair = key, "=", value
  function pair(table: Table): void {
    const parts = key();
    const last = parts.pop() as Key;
    let parent = table;
    for (const part of parts) parent = open(parent, part, "dotted key", ["dotted key"]);
    if (parent.has(last.value)) throw definedBefore(last);
    t.consume("=");
    t.pushState("VALUE");
    parent.set(last.value, value());
    t.popState();
  }

  // value = STRING | BARE | array | inline table
  function value(): Value {
    const scalar = t.tryConsumeKind("STRING") ?? t.tryConsumeKind("BARE");
    if (scalar) return scalar.value;
    if (t.lookingAt("[")) return nested(t, array);
    if (t.lookingAt("{")) return nested(t, inlineTable);
    throw t.unexpected("a value");
  }

  // array = "[", [ value, { ",", value }, [ "," ] ], "]"
  function array(): Value[] {
    return consumeList(t, value, { open: "[", close: "]", trailing: true });
  }

  // inline table = "{", [ pair, { ",", pair } ], "}"
  function inlineTable(): Table {
    const table: Table = new Map();
    consumeList(t, () => pair(table), { open: "{", close: "}" });
    return table;
  }

  // header = "[", key, "]" | "[[", key, "]]"
  function header(closer: "]" | "]]"): Table {
    const parts = key();
    const last = parts.pop() as Key;
    t.consume(closer);
    let parent = root;
    for (const part of parts) {
      const passable: Origin[] = ["header", "longer header", "dotted key", "[[header]]"];
      parent = open(parent, part, "longer header", passable);
    }
    if (closer === "]]") return append(parent, last);
    const table = open(parent, last, "header", ["longer header"]);
    origins.set(table, "header");
    return table;
  }

  /** The table at a key: a new one, or else one that has one of some origins. */
  function open(parent: Table, key: Key, origin: Origin, allowed: Origin[]): Table {
    const old = parent.get(key.value);
    if (old === undefined) {
      const table: Table = new Map();
      parent.set(key.value, table);
      origins.set(table, origin);
      return table;
    }
    if (!allowed.includes(origins.get(old) as Origin)) throw definedBefore(key);
    return (Array.isArray(old) ? old.at(-1) : old) as Table;
  }

  /** Adds a table to the array of tables at a key. */
  function append(parent: Table, key: Key): Table {
    const old = parent.get(key.value);
    if (old !== undefined && origins.get(old) !== "[[header]]") throw definedBefore(key);
    const tables = (old ?? []) as Table[];
    parent.set(key.value, tables);
    origins.set(tables, "[[header]]");
    tables.push(new Map());
    return tables[tables.length - 1];
  }

  function definedBefore({ start, end }: Key): Error {
    return t.parseError("this key is already defined", { code: "DUPLICATE_KEY", start, end });
  }

  // document = { [ pair | header ], ( NEWLINE | END ) }
  for (let table = root; !t.atEnd(); ) {
    if (t.tryConsumeKind("NEWLINE")) continue;
    if (t.tryConsume("[")) table = header("]");
    else if (t.tryConsume("[[")) table = header("]]");
    else pair(table);
    if (!t.atEnd()) t.consumeKind("NEWLINE");
  }
  return root;
}
