// A user's program on protobufjs. It is compiled as ESM and as CommonJS.
import { ParseError } from "lookingat";
import { checkText, fromText } from "lookingat/protobufjs";
import protobuf from "protobufjs";

const fields = { id: { type: "int64", id: 1 } };
const type = protobuf.Root.fromJSON({ nested: { Row: { fields } } }).lookupType("Row");

const results = [
  type.encode(fromText(type, "id: 5")).finish().join() === "8,5",
  checkText(type, "di: 5")[0] instanceof ParseError,
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
