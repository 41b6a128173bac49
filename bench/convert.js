// `lookingat convert` beside protoc and protobuf-es, as whole processes. It needs GNU time.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { descriptorSet, PROTOC, protocEncode } from "../scripts/support/protoc.js";
import { median, printTable } from "../scripts/support/report.js";
import { loadSets } from "./inputs.js";

const SIZE = 30e6;
const SETS = ["config", "non-ASCII", "numbers", "caffe-net", "mesh"];

const RUNTIME = `import { readFileSync, writeFileSync } from "node:fs";
  import { createFileRegistry, fromBinary, toJsonString } from "@bufbuild/protobuf";
  import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
  const set = fromBinary(FileDescriptorSetSchema, readFileSync(process.argv[1]));
  const type = createFileRegistry(set).getMessage(process.argv[2]);
  writeFileSync(1, toJsonString(type, fromBinary(type, readFileSync(0))));`;

/** The seconds and the peak MB of a command that reads one file and writes another. */
function measure(command, input, output) {
  const stdio = [openSync(input), openSync(output, "w"), "pipe"];
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], { stdio });
  stdio.slice(0, 2).forEach(closeSync);
  assert.equal(status, 0, `${stderr}`);
  const [seconds, kilobytes] = `${stderr}`.trim().split("\n").at(-1).split(" ").map(Number);
  return [seconds, Math.round((kilobytes * 1024) / 1e6)];
}

/** Whether two JSON values are equal as floats, since the runtime gives those a double's digits. */
function isSame(a, b) {
  if (typeof a === "number") return Math.fround(a) === Math.fround(b);
  if (typeof a !== "object") return a === b;
  const keys = Array.isArray(a) ? [...a.keys()] : Object.keys(a);
  return (
    keys.length === (b.length ?? Object.keys(b).length) && keys.every((k) => isSame(a[k], b[k]))
  );
}

/** The rows of one set, whose texts are repeated to make one message of about `SIZE` as text. */
function rowsOf({ name, texts, schema, type }, scratch) {
  const files = ["text", "binary", "set", "ours", "theirs", "again"];
  const [text, binary, set, ours, theirs, again] = files.map((file) => join(scratch, file));
  const flags = [`-I${schema.folder}`, ...schema.files];
  const [encode, decode] = ["en", "de"].map((way) => [PROTOC, `--${way}code=${type}`, ...flags]);
  const block = Buffer.concat(texts.map((one) => protocEncode(schema, type, one)));
  const times = Math.round(SIZE / Buffer.byteLength(texts.join("")));
  writeFileSync(again, Buffer.concat(Array(times).fill(block)));
  writeFileSync(set, descriptorSet(schema.folder, schema.files));
  const command = (from, to) => [
    ...[process.execPath, "dist/cli/lookingat.cjs", "convert", `--from=${from}`, `--to=${to}`],
    ...[`--proto=${schema.folder}`, `--type=${type}`],
  ];
  measure(command("binary", "text"), again, text);
  measure(encode, text, binary);

  function row(from, to, peer, areEqual) {
    const input = from === "text" ? text : binary;
    const rounds = [1, 2, 3].map(() => [
      ...measure(command(from, to), input, ours),
      ...measure(peer, input, theirs),
    ]);
    assert(areEqual(), `${name}: the outputs in ${to} differ`);
    const [time, peak, peerTime, peerPeak] = [0, 1, 2, 3].map((i) =>
      median(rounds.map((round) => round[i])),
    );
    const figures = [time, peerTime, peerTime / time].map((figure) => figure.toFixed(2));
    return [name, ...figures, peak, peerPeak];
  }
  const isBinary = (file) => readFileSync(file).equals(readFileSync(binary));
  const encodes = (file) => measure(encode, file, again) && isBinary(again);
  const json = (file) => JSON.parse(readFileSync(file, "utf8"));
  const runtime = [process.execPath, "--input-type=module", "-e", RUNTIME, set, type];
  return [
    row("text", "binary", encode, () => isBinary(ours)),
    row("binary", "text", decode, () => encodes(ours) && encodes(theirs)),
    row("binary", "json", runtime, () => isSame(json(ours), json(theirs))),
  ];
}

/** Prints the medians of three runs, in turns, for each direction and each set. */
export function convert(corpus) {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const sets = loadSets(corpus).filter(({ name }) => SETS.includes(name));
  const rows = sets.map((set) => rowsOf(set, scratch));
  rmSync(scratch, { recursive: true });
  const directions = [
    ["Text to binary", "protoc"],
    ["Binary to text", "protoc"],
    ["Binary to JSON", "protobuf-es"],
  ];
  for (const [i, [title, peer]] of directions.entries()) {
    printTable(
      [title, "seconds", peer, "times as fast", "peak MB", peer],
      rows.map((row) => row[i]),
    );
  }
}
