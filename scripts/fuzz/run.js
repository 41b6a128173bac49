// npm run fuzz -- [--seconds 10] [--mutants 300] [--seed 1]
import { parseArgs } from "node:util";
import { Worker } from "node:worker_threads";
import { randomSource } from "../support/random.js";
import { check, finish } from "../support/tally.js";
import { againstProtoc } from "./against-protoc.js";
import { schemasAgainstProtoc } from "./schemas.js";
import { checkRandomTable } from "./tables.js";

const HANG_MS = 30_000;
const option = (value) => ({ type: "string", default: value });
const options = { seconds: option("10"), mutants: option("300"), seed: option("1") };
const { seconds, mutants, seed } = parseArgs({ options }).values;

function robustness() {
  const workerData = { seed: Number(seed), seconds: Number(seconds) };
  const worker = new Worker(new URL("robustness.js", import.meta.url), { workerData });
  return new Promise((resolve, reject) => {
    let count = 0;
    let input;
    function fail(why) {
      console.error(
        why,
        "\non",
        typeof input === "string"
          ? JSON.stringify(input)
          : Buffer.from(input ?? []).toString("base64"),
      );
      reject(new Error(`input ${count} of seed ${seed}`));
      worker.terminate();
    }
    const watchdog = setTimeout(() => fail("a hang"), HANG_MS);
    worker.on("message", (next) => {
      [input, count] = [next, count + 1];
      watchdog.refresh();
    });
    worker.on("error", (error) => fail(error.stack));
    worker.on("exit", () => {
      clearTimeout(watchdog);
      console.log(`robustness: ${count} inputs`);
      resolve();
    });
  });
}

function tables() {
  const random = randomSource(Number(seed));
  for (let count = 0; count < Number(mutants); count++) checkRandomTable(random);
  console.log(`rule tables: ${mutants} against the engine`);
}

await check("robustness", robustness);
await check("rule tables", tables);
await againstProtoc(Number(seed), Number(mutants));
await schemasAgainstProtoc(Number(seed), Number(mutants));
finish("fuzz");
