// npm run bench:scale [-- PATTERN] [--corpus FOLDER]: the memory for a file of 1 GB, `convert` beside
// its peers, and how time grows with size. The pattern picks from "1 GB", "peers" and the shapes.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { printTable } from "../scripts/support/report.js";
import { generate } from "./inputs.js";

const { values, positionals } = parseArgs({
  options: { corpus: { type: "string" } },
  allowPositionals: true,
});
const only = new RegExp(positionals[0] ?? "");

/** Ten times the input takes ten times as long if the work is linear, and a hundred if quadratic. */
const MOST_GROWTH = 30;
/** The start of a process is in both times, so linear work stays well below tenfold. */
const MOST_GROWTH_OF_COMMAND = 10;
const LONGEST_REFUSAL = 1000;
const LONGEST_SHAPE = 120_000;

const PEAK = `--import=data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))`;
const STREAM = `import { createReadStream } from "node:fs";
  import { streamFields } from "lookingat/textproto";
  for await (const field of streamFields(createReadStream(process.argv[1])));`;

function gigabyte() {
  const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
  const [lines, oneLine] = [join(scratch, "lines"), join(scratch, "one-line")];
  const block = generate("config", 1e6);
  const joined = block.replace(/#.*|\n/g, (part) => " ".repeat(part.length));
  for (let i = 0; i < 1000; i++) {
    appendFileSync(lines, block);
    appendFileSync(oneLine, joined);
  }
  const check = ["dist/cli/lookingat.cjs", "check"];
  const commands = {
    "`lookingat check`": [...check, lines],
    "`lookingat check`, all on one line": [...check, oneLine],
    "`lookingat check --proto`": [...check, lines, "--proto=bench/bench.proto", "--type=Data"],
    "`streamFields`": ["--input-type=module", "-e", STREAM, lines],
  };
  const rows = Object.entries(commands).map(([name, args]) => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, [PEAK, ...args]);
    if (status !== 0) throw new Error(`${name}: ${stderr}`);
    return [
      name,
      ((performance.now() - start) / 1000).toFixed(0),
      Math.round((stdout * 1024) / 1e6),
    ];
  });
  rmSync(scratch, { recursive: true });
  printTable(["1 GB", "seconds", "peak MB"], rows);
}

/** The row of one shape. It has a process of its own, so that one that hangs can be stopped. */
function growth(name, size) {
  const { status, stdout } = spawnSync(process.execPath, ["bench/shape.js", name], {
    stdio: ["ignore", "pipe", "inherit"],
    timeout: LONGEST_SHAPE,
  });
  const [small, large] = status === 0 ? JSON.parse(stdout) : [NaN, NaN];
  const longest = name.startsWith("refused") ? LONGEST_REFUSAL : Infinity;
  const most = /^(?:convert|fix)/.test(name) ? MOST_GROWTH_OF_COMMAND : MOST_GROWTH;
  const passes = large / small < most && large < longest;
  if (!passes) process.exitCode = 1;
  const figures = [small.toFixed(0), large.toFixed(0), (large / small).toFixed(1)];
  return [name, size.toLocaleString("en"), ...figures, passes ? "ok" : "FAILED"];
}

// This goes first: a child process starts with its parent's peak memory.
if (only.test("1 GB")) gigabyte();
if (only.test("peers")) (await import("./convert.js")).convert(values.corpus);
const { SHAPES } = await import("./shapes.js");
const rows = Object.entries(SHAPES)
  .filter(([name]) => only.test(name))
  .map(([name, [size]]) => growth(name, size));
if (rows.length > 0) printTable(["Shape", "size", "ms at a tenth", "ms", "ratio", "check"], rows);
