// npm run bench [-- CORPUS_FOLDER]
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { bundleSize, firstRead, imports, memory, startUp } from "./costs.js";
import { server } from "./server.js";
import { throughput } from "./throughput.js";

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
// These go first: a child process starts with its parent's peak memory.
memory();
startUp();
imports();
firstRead();
bundleSize();
await server();
throughput(process.argv[2], "pretenuring off");
// A new process has none of this one's flags.
const args = ["bench/default-flags.js", ...process.argv.slice(2)];
execFileSync(process.execPath, args, { stdio: "inherit" });
