// A user's program that needs no optional peer. It is compiled as ESM and as CommonJS.
import { defineDialect, ParseError, Tokenizer, tokenize } from "lookingat";
import { xpath } from "lookingat/dialects";
import { checkText, fromText } from "lookingat/protobufjs";
import { format, parse, parseDocument } from "lookingat/textproto";
import protobuf from "protobufjs";

const dialect = defineDialect([{ kind: "NUMBER", match: /\d+/, value: (text) => Number(text) }]);
const t = new Tokenizer("42", { dialect });
// @ts-expect-error: a misspelt kind does not compile
t.lookingAtKind("NUMBR");
const answer: number = t.consumeKind("NUMBER").value;

const fields = { id: { type: "int64", id: 1 } };
const type = protobuf.Root.fromJSON({ nested: { Row: { fields } } }).lookupType("Row");

const results = [
  answer === 42,
  new Tokenizer("-7").consumeInt64().toString() === "-7",
  Array.from(tokenize("f(", { dialect: xpath }))[0].kind === "FUNCTION",
  parse("a: 1").a === 1,
  parseDocument("a: 1").get("a") === 1,
  format("a:1") === "a: 1\n",
  type.encode(fromText(type, "id: 5")).finish().join() === "8,5",
  checkText(type, "di: 5")[0] instanceof ParseError,
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
