// A user's program on protobuf-es. It is compiled as ESM and as CommonJS.
import { createFileRegistry } from "@bufbuild/protobuf";
import { DurationSchema, FileOptionsSchema } from "@bufbuild/protobuf/wkt";
import { compileProtos } from "lookingat/proto";
import {
  checkJsonString,
  checkText,
  fromJsonString,
  fromText,
  mergeFromJsonString,
  mergeFromText,
} from "lookingat/protobuf-es";

const duration = fromText(DurationSchema, "seconds: 5");
// @ts-expect-error: the message is typed
duration.minutes;
const seconds: bigint = mergeFromText(DurationSchema, duration, "nanos: 1").seconds;

const source = `syntax = "proto3"; import "google/protobuf/any.proto";
  message Row { map<string, google.protobuf.Any> cells = 1; }`;
const set = compileProtos(["row.proto"], (name) => (name === "row.proto" ? source : undefined));
const Row = createFileRegistry(set).getMessage("Row");

const results = [
  Row && checkText(Row, "cell {}")[0].hint === 'did you mean "cells"?',
  seconds === 5n && duration.nanos === 1,
  fromText(FileOptionsSchema, "optimize_for: CODE_SIZE").optimizeFor === 2,
  fromJsonString(DurationSchema, '"1.5s"').nanos === 500_000_000,
  mergeFromJsonString(DurationSchema, duration, '"7s"').seconds === 7n,
  Row && checkJsonString(Row, '{"cell": {}}')[0].column === 2,
  checkText(FileOptionsSchema, "optimize_for: 9")[0].code === "UNKNOWN_ENUM_VALUE",
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
