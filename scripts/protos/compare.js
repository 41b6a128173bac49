// Compares our descriptors with protoc's, for the tests, the fuzzer and check:protos.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fromBinary, toBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { protoc, WELL_KNOWN } from "../support/protoc.js";

/** What protoc makes of some files: `{ set }`, or `{ complaint }` if it refuses them. */
export function protocSet(importPaths, names) {
  return inScratch((scratch) => {
    const [output, list] = [join(scratch, "set.binpb"), join(scratch, "arguments")];
    const paths = [...importPaths, WELL_KNOWN].map((path) => `-I${path}`);
    const flags = ["--include_imports", "--include_source_info", `-o${output}`];
    writeFileSync(list, [...paths, ...flags, ...names].join("\n"));
    const { status, stderr } = protoc([`@${list}`]);
    if (status !== 0) return { complaint: `${stderr}` };
    return { set: fromBinary(FileDescriptorSetSchema, readFileSync(output)) };
  });
}

/** The same for sources that are given by name. The first is compiled. */
export function protocSetOf(sources) {
  return inScratch((scratch) => {
    for (const [name, source] of Object.entries(sources)) {
      mkdirSync(dirname(join(scratch, name)), { recursive: true });
      writeFileSync(join(scratch, name), source);
    }
    return protocSet([scratch], Object.keys(sources).slice(0, 1));
  });
}

function inScratch(use) {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  try {
    return use(scratch);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/**
 * Asserts that two sets have the same files in the same order, and that each for which `hasSource`
 * holds is equal: in all but custom options, and the places of options.
 */
export function assertSameSets(ours, protocs, hasSource) {
  const names = (set) => set.file.map(({ name }) => name);
  assert.deepEqual(names(ours), names(protocs));
  // Through the wire and back, which also shows that ours can be written.
  const written = fromBinary(FileDescriptorSetSchema, toBinary(FileDescriptorSetSchema, ours));
  for (const [index, file] of written.file.entries()) {
    if (hasSource(file.name)) assertSameFiles(file, protocs.file[index]);
  }
}

/** The same for two files. */
export function assertSameFiles(ours, protocs) {
  const [a, b] = [ours, protocs].map((file) => linesOf(file).concat(placesOf(file)));
  const at = a.findIndex((line, index) => line !== b[index]);
  if (at < 0 && a.length === b.length) return;
  const index = at < 0 ? a.length : at;
  assert.fail(
    `${ours.name} has ${a[index] ?? "no more"}\nwhere protoc has ${b[index] ?? "no more"}`,
  );
}

/**
 * A line for each value that is set. Options with nothing in them give none, since protoc leaves
 * those or not by whether the custom options in them are kept only in source.
 */
export function linesOf(value, path = "") {
  if (typeof value !== "object") return [`${path} = ${JSON.stringify(value)}`];
  return Object.keys(value)
    .filter((key) => !["$typeName", "$unknown", "sourceCodeInfo"].includes(key))
    .sort()
    .flatMap((key) => linesOf(value[key], `${path}.${key}`));
}

function placesOf({ sourceCodeInfo }) {
  return (sourceCodeInfo?.location ?? [])
    .filter(({ path }) => !leadsToOptions(path))
    .map(({ $typeName, ...location }) => JSON.stringify(location, Object.keys(location).sort()))
    .map((line) => line.replace(/^\{(.*)("path":[^\]]*\])/, "$2 {$1"))
    .sort();
}

function leadsToOptions(path) {
  let type = FileDescriptorSetSchema.field.file.message;
  for (let i = 0; i < path.length; i += 2) {
    const field = type.fields.find(({ number }) => number === path[i]);
    if (field.name === "options") return true;
    type = field.message;
  }
  return false;
}
