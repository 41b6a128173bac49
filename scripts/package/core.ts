// A user's program that needs no optional peer. It is compiled as ESM and as CommonJS.
import {
  type AnyTokenizer,
  consumeList,
  consumeOneOf,
  defineDialect,
  type ErrorCode,
  ParseError,
  Tokenizer,
  type TokenOf,
  tokenize,
} from "lookingat";
import { proto, xpath } from "lookingat/dialects";
import { format, parse, parseDocument, stringify } from "lookingat/textproto";

const dialect = defineDialect([{ kind: "NUMBER", match: /\d+/, value: (text) => Number(text) }]);
const t = new Tokenizer("42", { dialect });
// @ts-expect-error: a misspelt kind does not compile
t.lookingAtKind("NUMBR");
const answer: number = t.consumeKind("NUMBER").value;

// A helper takes a tokenizer of any dialect, and the names of states are checked.
const isOver = (any: AnyTokenizer): boolean => any.atEnd();
const path = new Tokenizer("1, 2", { dialect: xpath });
const unchecked: Tokenizer<TokenOf<typeof xpath>> = path;
// @ts-expect-error: a misspelt state does not compile
() => path.pushState("BARE_NAMES");
(name: string) => [path.pushState(name), path.pushState("OPERATOR"), unchecked.pushState("A")];
const items: string[] = consumeList(path, () => consumeOneOf(path, [{ kind: "NUMBER" }]).value);
const code: ErrorCode = t.parseError("why", { code: "MY_OWN" }).code;

const results = [
  answer === 42,
  isOver(t) && isOver(path) && items.join() === "1,2" && code === "MY_OWN",
  new Tokenizer("-7").consumeInt64().toString() === "-7",
  Array.from(tokenize("f(", { dialect: xpath }))[0].kind === "FUNCTION",
  parse("a: 1").a === 1,
  parseDocument("a: 1").get("a") === 1,
  format("a:1") === "a: 1\n",
  stringify({ a: [1, 2] }) === "a: 1\na: 2\n",
  Array.from(tokenize("a /* b */", { dialect: proto })).length === 1,
  t.unexpected() instanceof ParseError,
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
