#!/usr/bin/env node
// Answers the conformance runner. lookingat reads text and JSON; the runtime does everything else.
import { readSync, writeSync } from "node:fs";
import * as es from "@bufbuild/protobuf";
import { toText } from "@bufbuild/protobuf/txtpb";
import { ParseError } from "lookingat";
import { fromJsonString as esFromJson, fromText as esFromText } from "lookingat/protobuf-es";
import { fromJsonString as jsFromJson, fromText as jsFromText } from "lookingat/protobufjs";
import protobuf from "protobufjs";
import protojson from "protobufjs/ext/protojson.js";
import textformat from "protobufjs/ext/textformat.js";
import { loadRoot, loadSchema } from "../support/schema.js";
import { conformanceTypes } from "../tools/index.js";

const CONFORMANCE = conformanceTypes();
const { registry, files } = loadSchema(CONFORMANCE);
const Request = registry.getMessage("conformance.ConformanceRequest");
const Response = registry.getMessage("conformance.ConformanceResponse");
const PAYLOADS = { 1: "protobufPayload", 2: "jsonPayload", 4: "textPayload" };
const IGNORE_UNKNOWN = 3;

function protobufEs() {
  return {
    type: (name) => registry.getMessage(name),
    protobufPayload: {
      read: (type, bytes) => es.fromBinary(type, bytes),
      write: (type, message) => es.toBinary(type, message),
    },
    jsonPayload: {
      read: (type, text, ignoreUnknownFields) =>
        esFromJson(type, text, { registry, ignoreUnknownFields }),
      write: (type, message) => es.toJsonString(type, message, { registry }),
    },
    textPayload: {
      read: (type, text) => esFromText(type, text, { registry }),
      write: (type, message, printUnknownFields) =>
        toText(type, message, { registry, printUnknownFields }),
    },
  };
}

function protobufJs() {
  const root = loadRoot(
    protobuf,
    CONFORMANCE,
    files.filter((file) => !file.includes("unstable")),
    false,
  );
  protobuf.Reader.discardUnknown = false;
  return {
    type: (name) => root.lookup(name),
    protobufPayload: {
      read: (type, bytes) => type.decode(bytes),
      write: (type, message) => type.encode(message).finish(),
    },
    jsonPayload: {
      read: (type, text, ignoreUnknownFields) => jsFromJson(type, text, { ignoreUnknownFields }),
      write: (type, message) => protojson.toJsonString(type, message),
    },
    textPayload: {
      read: (type, text) => jsFromText(type, text),
      write: (type, message, unknowns) => textformat.toText(type, message, { unknowns }),
    },
  };
}

const runtime = process.env.RUNTIME === "protobufjs" ? protobufJs() : protobufEs();

function answer({ messageType, payload, requestedOutputFormat, testCategory, printUnknownFields }) {
  if (messageType === "conformance.FailureSet") return ["protobufPayload", new Uint8Array()];
  const type = runtime.type(messageType);
  if (!type) return ["skipped", `the runtime cannot load ${messageType}`];
  const output = PAYLOADS[requestedOutputFormat];
  let message;
  try {
    message = runtime[payload.case].read(type, payload.value, testCategory === IGNORE_UNKNOWN);
  } catch (error) {
    // Only a ParseError counts as rejecting text or JSON; anything else is a crash.
    const crashed = payload.case !== "protobufPayload" && !(error instanceof ParseError);
    return [crashed ? "runtimeError" : "parseError", `${error}`];
  }
  try {
    return [output, runtime[output].write(type, message, printUnknownFields)];
  } catch (error) {
    return ["serializeError", `${error}`];
  }
}

function readBytes(length) {
  const bytes = Buffer.alloc(length);
  for (let done = 0; done < length; ) {
    const got = readSync(0, bytes, done, length - done);
    if (got === 0) process.exit(0);
    done += got;
  }
  return bytes;
}

// Each request and each response follows its length, in four bytes.
for (;;) {
  const [kind, value] = answer(es.fromBinary(Request, readBytes(readBytes(4).readUInt32LE())));
  const response = es.toBinary(Response, es.create(Response, { result: { case: kind, value } }));
  const framed = Buffer.concat([Buffer.alloc(4), response]);
  framed.writeUInt32LE(response.length);
  for (let done = 0; done < framed.length; ) done += writeSync(1, framed, done);
}
