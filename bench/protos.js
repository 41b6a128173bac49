// node bench/protos.js ROOT FOLDER
// Times compiling every .proto file below FOLDER, which lies in the import path ROOT. Each contender
// runs in a new process, and reads the files itself.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { filesIn, protoc, WELL_KNOWN } from "../scripts/support/protoc.js";

const RUNS = 3;
const [root, folder, contender] = process.argv.slice(2);
const names = filesIn(join(root, folder), /\.proto$/).map((name) => `${folder}/${name}`);
const pathOf = (name) => [root, WELL_KNOWN].map((path) => join(path, name)).find(existsSync);

const CONTENDERS = {
  async lookingat() {
    const { compileProtos } = await import("lookingat/proto");
    compileProtos(names, (name) => readFileSync(pathOf(name)));
  },
  protoc() {
    const scratch = mkdtempSync(join(tmpdir(), "lookingat-"));
    const flags = ["--include_imports", "--include_source_info", `-o${join(scratch, "set")}`];
    const list = join(scratch, "arguments");
    writeFileSync(list, [`-I${root}`, `-I${WELL_KNOWN}`, ...flags, ...names].join("\n"));
    const { status, stderr } = protoc([`@${list}`]);
    rmSync(scratch, { recursive: true });
    if (status !== 0) throw new Error(`${stderr}`);
  },
  async protobufjs() {
    const { default: protobuf } = await import("protobufjs");
    const schema = new protobuf.Root();
    schema.resolvePath = (_, name) => pathOf(name);
    schema.loadSync(names, { keepCase: true, alternateCommentMode: true }).resolveAll();
  },
};

if (contender) {
  const start = performance.now();
  await CONTENDERS[contender]();
  console.log(performance.now() - start);
} else {
  console.log(`${names.length} files, best of ${RUNS}`);
  for (const name of Object.keys(CONTENDERS)) {
    const run = () => Number(execFileSync(process.execPath, [process.argv[1], root, folder, name]));
    console.log(`${name}: ${(Math.min(...Array.from({ length: RUNS }, run)) / 1000).toFixed(2)} s`);
  }
}
