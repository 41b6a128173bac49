// npm run bench:scale [-- PATTERN]: how time grows with size, and the memory for a file of 1 GB.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generate } from "./inputs.js";
import { printTable } from "./report.js";

const only = new RegExp(process.argv[2] ?? "");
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

async function fastest(work, tries) {
  let least = Infinity;
  for (let i = 0; i < tries; i++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

// This goes first: a child process starts with its parent's peak memory.
if (only.test("1 GB")) gigabyte();
const { SHAPES } = await import("./shapes.js");
const rows = [];
for (const [name, [size, shape]] of Object.entries(SHAPES).filter(([name]) => only.test(name))) {
  const [small, large] = [await fastest(shape(size / 10), 3), await fastest(shape(size), 2)];
  rows.push([
    name,
    size.toLocaleString("en"),
    small.toFixed(0),
    large.toFixed(0),
    (large / small).toFixed(1),
  ]);
}
printTable(["Shape", "size", "ms at a tenth", "ms", "ratio"], rows);
