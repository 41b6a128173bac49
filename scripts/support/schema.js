// One schema, loaded into each runtime that lookingat reads for.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import {
  createFileRegistry,
  fromBinary,
  getExtension,
  hasExtension,
  toBinary,
} from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import * as es from "lookingat/protobuf-es";
import * as js from "lookingat/protobufjs";
import protobuf8 from "protobufjs";
import protobuf7 from "protobufjs7";
import { descriptorSet, filesIn, WELL_KNOWN } from "./protoc.js";

/** Loads .proto files with a copy of protobufjs. */
export function loadRoot(protobuf, folder, files, keepCase) {
  const root = new protobuf.Root();
  const queue = new Set(files);
  for (const name of queue) {
    const common = protobuf.common.get(name);
    if (common) root.addJSON(common.nested);
    else {
      const path = [join(folder, name), join(WELL_KNOWN, name)].find(existsSync);
      let text = readFileSync(path, "utf8");
      // Version 7 cannot parse a group that is an extension.
      if (protobuf === protobuf7) {
        text = text.replace(/^(extend[^{]*\{[^{}]*?)optional group [^}]*\}/gm, "$1");
      }
      for (const imported of protobuf.parse(text, root, { keepCase }).imports ?? []) {
        queue.add(imported);
      }
    }
  }
  root.resolveAll();
  return root;
}

/** Loads the .proto files of a folder, by default all of them. */
export function loadSchema(folder, files = filesIn(folder, /\.proto$/)) {
  const registry = createFileRegistry(
    fromBinary(FileDescriptorSetSchema, descriptorSet(folder, files)),
  );
  return { folder, files, registry };
}

/**
 * The ways to read a type of a schema. `same(message, bytes)` says whether a message has the value
 * of a binary encoding.
 */
export function runtimesOf({ folder, files, registry }, typeName) {
  const desc = registry.getMessage(typeName);
  const sameBytes = (a, b) =>
    isDeepStrictEqual(
      canonical(fromBinary(desc, a), registry),
      canonical(fromBinary(desc, b), registry),
    );
  const runtimes = [
    {
      name: "protobuf-es",
      type: desc,
      sameBytes,
      read: (text, options) => es.fromText(desc, text, { registry, ...options }),
      merge: (target, text, options) =>
        es.mergeFromText(desc, target, text, { registry, ...options }),
      check: (text, options) => es.checkText(desc, text, { registry, ...options }),
      json: {
        read: (text, options) => es.fromJsonString(desc, text, { registry, ...options }),
        merge: (target, text, options) =>
          es.mergeFromJsonString(desc, target, text, { registry, ...options }),
        check: (text, options) => es.checkJsonString(desc, text, { registry, ...options }),
      },
      same: (message, bytes) => sameBytes(toBinary(desc, message), bytes),
    },
  ];
  // Version 7's encoder writes the map key "false" as true, so version 8's encodes for both.
  for (const keepCase of [false, true]) {
    const type8 = loadRoot(protobuf8, folder, files, keepCase).lookupType(typeName);
    const type7 = loadRoot(protobuf7, folder, files, keepCase).lookupType(typeName);
    for (const [version, type] of [
      [8, type8],
      [7, type7],
    ]) {
      runtimes.push({
        name: `protobufjs ${version}${keepCase ? " with keepCase" : ""}`,
        type,
        read: (text, options) => js.fromText(type, text, options),
        merge: (target, text, options) => js.mergeFromText(type, target, text, options),
        check: (text, options) => js.checkText(type, text, options),
        json: {
          read: (text, options) => js.fromJsonString(type, text, options),
          merge: (target, text, options) => js.mergeFromJsonString(type, target, text, options),
          check: (text, options) => js.checkJsonString(type, text, options),
        },
        same: (message, bytes) => sameBytes(type8.encode(message).finish(), bytes),
      });
    }
  }
  return runtimes;
}

/** A protobuf-es message as plain data, with Any values and extensions decoded. */
function canonical(value, registry) {
  if (Array.isArray(value)) return value.map((item) => canonical(item, registry));
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (typeof value !== "object" || value === null) return value;
  const { $unknown, ...fields } = value;
  const packed =
    value.$typeName === "google.protobuf.Any" &&
    registry.getMessage(value.typeUrl.split("/").pop());
  try {
    if (packed) fields.value = fromBinary(packed, value.value);
  } catch {
    // An Any may hold any bytes, which are then compared as they are.
  }
  for (const extension of $unknown ? registry : []) {
    if (extension.kind !== "extension" || !hasExtension(value, extension)) continue;
    fields[extension.typeName] = getExtension(value, extension);
  }
  return Object.fromEntries(
    Object.entries(fields).map(([key, field]) => [key, canonical(field, registry)]),
  );
}
