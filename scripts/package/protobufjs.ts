// A user's program on protobufjs. It is compiled as ESM and as CommonJS.
import { ParseError } from "lookingat";
import {
  checkJsonString,
  checkText,
  fromJsonString,
  fromText,
  mergeFromJsonString,
} from "lookingat/protobufjs";
import protobuf from "protobufjs";

const fields = { id: { type: "int64", id: 1 } };
const type = protobuf.Root.fromJSON({ nested: { Row: { fields } } }).lookupType("Row");

const results = [
  type.encode(fromText(type, "id: 5")).finish().join() === "8,5",
  checkText(type, "di: 5")[0] instanceof ParseError,
  type.encode(fromJsonString(type, '{"id": "6"}')).finish().join() === "8,6",
  type
    .encode(mergeFromJsonString(type, type.create(), '{"id": 7}'))
    .finish()
    .join() === "8,7",
  checkJsonString(type, '{"id": 1.5}')[0].path === "id",
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
