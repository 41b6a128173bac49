// TOML 1.0, on a rule table. `1.5` is two keys in one place and a number in another, so keys and
// values have states of their own.
import {
  consumeList,
  defineDialect,
  nested,
  rejectToken,
  Tokenizer,
  type TokenizerOf,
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
const ESCAPES = { simple: '"\\bfnrt', hex: { u: 4, U: 8 }, surrogates: "none" } as const;

const dialect = defineDialect(
  [
    { kind: "SPACE", match: /[ \t]+/, skip: true, in: "*" },
    { kind: "COMMENT", match: /#[^\0-\x08\n-\x1f\x7f]*/, comment: true, in: "*" },
    { kind: "SPACE", match: /\r?\n/, skip: true, in: "ARRAY" },
    { kind: "NEWLINE", label: "the end of the line", match: /\r?\n/, in: "*" },
    { kind: "STRING", match: /"""(?:[^"\\]|\\.|""?(?!"))*"{3,5}/s, string: longString, in: VALUES },
    { kind: "STRING", label: "a string", match: /'''.*?'{3,5}/s, string: longString, in: VALUES },
    { kind: "UNCLOSED_STRING", match: ['"""', "'''"], error: "this string never ends", in: VALUES },
    {
      kind: "STRING",
      match: /"(?:[^"\\\0-\x08\n-\x1f\x7f]|\\.)*"/,
      string: unescaper(ESCAPES),
      in: "*",
    },
    {
      kind: "STRING",
      match: /'[^'\0-\x08\n-\x1f\x7f]*'/,
      string: (text) => text.slice(1, -1),
      in: "*",
    },
    { kind: "IDENTIFIER", label: "a key", match: /[\w-]+/ },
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
  ],
  { strict: true },
);

function integer(text: string): bigint {
  const value = BigInt(text.includes("_") ? text.replaceAll("_", "") : text);
  return BigInt.asIntN(64, value) === value ? value : rejectToken("this does not fit in 64 bits");
}

function float(text: string): number {
  return Number(text) || Number(text.replaceAll("_", "").replace("inf", "Infinity"));
}

function moment(text: string): Moment {
  if (text[4] !== "-") return new Moment(text);
  const month = Number(text.slice(5, 7)) - 1;
  // A day that does not exist falls in another month. The calendar repeats after 400 years, and
  // `Date.UTC` would misread the first hundred.
  const date = new Date(Date.UTC(Number(text.slice(0, 4)) + 400, month, Number(text.slice(8, 10))));
  return date.getUTCMonth() === month
    ? new Moment(text)
    : rejectToken("there is no such day", { end: 10 });
}

const CONTROL = /[\0-\x08\v\f\x0e-\x1f\x7f]|\r(?!\n)/;
// A line end straight after the opening quotes is not part of the string.
const LONG_OPENER = /^...(?:\r?\n)?/;
const unescapeLong = unescaper({ ...ESCAPES, quotes: [LONG_OPENER, 3], continuation: "trim" });

function longString(text: string): string {
  const start = text.search(CONTROL);
  if (start >= 0) rejectToken("a control character needs an escape", { start, end: start + 1 });
  return text[0] === '"' ? unescapeLong(text) : text.replace(LONG_OPENER, "").slice(0, -3);
}

type Parser = TokenizerOf<typeof dialect>;

/** What made a table or an array. That decides what may add to it later. */
type Origin = "header" | "longer header" | "dotted key" | "[[header]]";

/** What was written as a value has no origin, and is closed. */
type Origins = Map<Value, Origin>;

/** Reads a TOML document. */
export function parseToml(input: string | Uint8Array, fileName?: string): Table {
  const t: Parser = new Tokenizer(input, { dialect, fileName, strictUtf8: true });
  const root: Table = new Map();
  const origins: Origins = new Map();
  // document = { [ pair | header ], ( NEWLINE | END ) }
  for (let table = root; !t.atEnd(); t.nextToken()) {
    if (t.lookingAtKind("NEWLINE")) continue;
    if (t.tryConsume("[")) table = header(t, root, origins, "]");
    else if (t.tryConsume("[[")) table = header(t, root, origins, "]]");
    else pair(t, table, origins);
    if (!t.lookingAtKind("NEWLINE") && !t.atEnd()) throw t.unexpected();
  }
  return root;
}

// key = IDENTIFIER | STRING
function key(t: Parser): string {
  return t.tryConsumeIdentifier() ?? t.consumeString();
}

// pair = key, { ".", key }, "=", value
function pair(t: Parser, table: Table, origins: Origins): void {
  let parent = table;
  let name = key(t);
  for (; t.lookingAt("."); name = key(t)) {
    parent = open(t, parent, name, origins, "dotted key");
    t.consume(".");
  }
  if (parent.has(name)) throw definedBefore(t);
  t.consume("=");
  t.pushState("VALUE");
  parent.set(name, value(t, origins));
  t.popState();
}

// value        = STRING | BARE | array | inline table
// array        = "[", [ value, { ",", value }, [ "," ] ], "]"
// inline table = "{", [ pair, { ",", pair } ], "}"
function value(t: Parser, origins: Origins): Value {
  if (t.kind === "STRING") return t.consumeString();
  if (t.kind === "BARE") return t.consumeKind("BARE").value;
  if (t.lookingAt("[")) {
    const item = (): Value => value(t, origins);
    return nested(t, () => consumeList(t, item, { open: "[", close: "]", trailing: true }));
  }
  if (!t.lookingAt("{")) throw t.unexpected("a value");
  const table: Table = new Map();
  nested(t, () => consumeList(t, () => pair(t, table, origins), { open: "{", close: "}" }));
  return table;
}

// header = "[", key, { ".", key }, "]" | "[[", key, { ".", key }, "]]"
function header(t: Parser, root: Table, origins: Origins, closer: "]" | "]]"): Table {
  let parent = root;
  let name = key(t);
  for (; t.lookingAt("."); name = key(t)) {
    parent = open(t, parent, name, origins, "longer header");
    t.consume(".");
  }
  const table = open(t, parent, name, origins, closer === "]" ? "header" : "[[header]]");
  t.consume(closer);
  return table;
}

/** The origins of what each kind of key may name again. */
const MAY_REOPEN: Record<Origin, (Origin | undefined)[]> = {
  header: ["longer header"],
  "longer header": ["header", "longer header", "dotted key", "[[header]]"],
  "dotted key": ["dotted key"],
  "[[header]]": ["[[header]]"],
};

/** The table that the key just read names. It is made if it is new, or if it is the next of an array. */
function open(t: Parser, parent: Table, name: string, origins: Origins, origin: Origin): Table {
  let found = parent.get(name);
  if (found === undefined) {
    found = origin === "[[header]]" ? [] : new Map();
    parent.set(name, found);
    origins.set(found, origin);
  } else {
    if (!MAY_REOPEN[origin].includes(origins.get(found))) throw definedBefore(t);
    if (origin === "header") origins.set(found, origin);
  }
  if (!Array.isArray(found)) return found as Table;
  if (origin === "[[header]]") found.push(new Map());
  return found.at(-1) as Table;
}

function definedBefore(t: Parser): Error {
  return t.parseErrorPreviousToken("this key is already defined", { code: "DUPLICATE_KEY" });
}
