// A user's program on protobuf-es. It is compiled as ESM and as CommonJS.
import { createFileRegistry, getExtension } from "@bufbuild/protobuf";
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
  import "google/protobuf/descriptor.proto";
  extend google.protobuf.MessageOptions { google.protobuf.Any sample = 5000; }
  message Row {
    option (sample) = { [type.googleapis.com/Row] {} };
    map<string, google.protobuf.Any> cells = 1 [(unknown) = 1];
  }`;
const warnings: number[] = [];
const set = compileProtos(["row.proto"], (name) => (name === "row.proto" ? source : undefined), {
  onWarning: (warning) => warnings.push(warning.line),
});
const registry = createFileRegistry(set);
const Row = registry.getMessage("Row");
const [options, extension] = [Row?.proto.options, registry.getExtension("sample")];
const sample = options && extension && getExtension(options, extension);

const results = [
  `${JSON.stringify(sample)}`.includes("type.googleapis.com/Row") && `${warnings}` === "6",
  Row && checkText(Row, "cell {}")[0].hint === 'did you mean "cells"?',
  seconds === 5n && duration.nanos === 1,
  fromText(FileOptionsSchema, "optimize_for: CODE_SIZE").optimizeFor === 2,
  fromJsonString(DurationSchema, '"1.5s"').nanos === 500_000_000,
  mergeFromJsonString(DurationSchema, duration, '"7s"').seconds === 7n,
  Row && checkJsonString(Row, '{"cell": {}}')[0].column === 2,
  checkText(FileOptionsSchema, "optimize_for: 9")[0].code === "UNKNOWN_ENUM_VALUE",
];
if (results.includes(false)) throw new Error(`wrong results: ${results}`);
