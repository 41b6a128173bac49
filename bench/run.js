// npm run bench [-- CORPUS_FOLDER]
import { cpus } from "node:os";
import { bundleSize, firstRead, memory, startUp } from "./costs.js";
import { server } from "./server.js";
import { throughput } from "./throughput.js";

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
// These go first: a child process starts with its parent's peak memory.
memory();
startUp();
firstRead();
bundleSize();
await server();
throughput(process.argv[2]);
