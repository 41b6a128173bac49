// `lookingat convert --to binary` beside `protoc --encode`, on 100 MB. It needs GNU time.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROTOC } from "../scripts/support/protoc.js";
import { generate } from "./inputs.js";
import { median, printTable } from "./report.js";

const CONVERT = ["convert", "--to=binary", "--proto=bench/bench.proto", "--type=Data"];
const COMMANDS = [
  [process.execPath, "dist/cli/lookingat.cjs", ...CONVERT],
  [PROTOC, "--encode=bench.Data", "bench/bench.proto"],
];

/** The seconds and the peak MB of a command that reads one file and writes another. */
function measure(command, input, output) {
  const stdio = [openSync(input), openSync(output, "w"), "pipe"];
  const { status, stderr } = spawnSync("/usr/bin/time", ["-f", "%e %M", ...command], { stdio });
  stdio.slice(0, 2).forEach(closeSync);
  assert.equal(status, 0, `${stderr}`);
  const [seconds, kilobytes] = `${stderr}`.split(" ").map(Number);
  return [seconds, Math.round((kilobytes * 1024) / 1e6)];
}

/** Prints the medians of three runs, in turns, for each kind of generated text. */
export function encode() {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const [input, ...outputs] = ["text", "ours", "theirs"].map((name) => join(scratch, name));
  const rows = ["config", "non-ASCII", "numbers"].map((kind) => {
    const block = Buffer.from(generate(kind, 1e6));
    writeFileSync(input, Buffer.concat(Array(Math.round(1e8 / block.length)).fill(block)));
    const rounds = [1, 2, 3].map(() =>
      COMMANDS.flatMap((command, i) => measure(command, input, outputs[i])),
    );
    assert(readFileSync(outputs[0]).equals(readFileSync(outputs[1])));
    const [ours, ourPeak, theirs, theirPeak] = [0, 1, 2, 3].map((i) =>
      median(rounds.map((round) => round[i])),
    );
    return [
      kind,
      ours.toFixed(1),
      theirs.toFixed(1),
      (theirs / ours).toFixed(2),
      ourPeak,
      theirPeak,
    ];
  });
  rmSync(scratch, { recursive: true });
  printTable(["100 MB to binary", "seconds", "protoc", "times as fast", "peak MB", "protoc"], rows);
}
