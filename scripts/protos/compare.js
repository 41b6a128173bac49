// Compares our descriptors with protoc's, for the tests, the fuzzer and check:protos.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createFileRegistry, fromBinary, getExtension, toBinary } from "@bufbuild/protobuf";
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
 * holds is equal, in all but the places of options. Returns how many custom options each of those has.
 */
export function assertSameSets(ours, protocs, hasSource) {
  const names = (set) => set.file.map(({ name }) => name);
  assert.deepEqual(names(ours), names(protocs));
  // Through the wire and back, which also shows that ours can be written.
  const written = fromBinary(FileDescriptorSetSchema, toBinary(FileDescriptorSetSchema, ours));
  const registry = createFileRegistry(protocs);
  const counts = new Map();
  for (const [index, file] of written.file.entries()) {
    if (!hasSource(file.name)) continue;
    assertSameFiles(file, protocs.file[index], registry);
    counts.set(file.name, countCustomOptions(file));
  }
  return counts;
}

/** Each extension that is set on a declaration counts once, however many values it holds. */
function countCustomOptions(value) {
  if (typeof value !== "object") return 0;
  const { $unknown = [], sourceCodeInfo, ...parts } = value;
  const own = new Set($unknown.map(({ no }) => no)).size;
  return Object.values(parts).reduce((sum, part) => sum + countCustomOptions(part), own);
}

function assertSameFiles(ours, protocs, registry) {
  const [a, b] = [ours, protocs].map((file) => linesOf(file, registry).concat(placesOf(file)));
  const at = a.findIndex((line, index) => line !== b[index]);
  if (at < 0 && a.length === b.length) return;
  const index = at < 0 ? a.length : at;
  assert.fail(
    `${ours.name} has ${a[index] ?? "no more"}\nwhere protoc has ${b[index] ?? "no more"}`,
  );
}

/** A line for each value that is set. The extensions that a registry knows are decoded. */
export function linesOf(value, registry, path = "") {
  if (typeof value !== "object" || value === null) return [`${path} = ${scalarText(value)}`];
  if (value instanceof Uint8Array) return [`${path} = 0x${Buffer.from(value).toString("hex")}`];
  const { $typeName, $unknown, sourceCodeInfo, ...parts } = value;
  for (const { no } of $unknown ?? []) parts[`(${no})`] ??= extensionOf(value, no, registry);
  const isAny = $typeName === "google.protobuf.Any";
  const packed = isAny && registry?.getMessage(value.typeUrl.split("/").at(-1));
  if (packed) parts.value = fromBinary(packed, value.value);
  const lines = Object.keys(parts)
    .sort()
    .flatMap((key) => linesOf(parts[key], registry, `${path}.${key}`));
  return $typeName && lines.length === 0 ? [`${path} = {}`] : lines;
}

function scalarText(value) {
  if (typeof value === "string") return JSON.stringify(value);
  return Object.is(value, -0) ? "-0" : `${value}`;
}

function extensionOf(message, number, registry) {
  const type = registry?.getMessage(message.$typeName);
  const extension = type && registry.getExtensionFor(type, number);
  if (extension) return getExtension(message, extension);
  return message.$unknown.filter(({ no }) => no === number);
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
