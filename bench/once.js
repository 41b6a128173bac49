// Does one contender's work on a file and prints the process's peak memory in MB.
import { readFileSync } from "node:fs";
import { loadSchema } from "../scripts/support/schema.js";
import { contendersFor } from "./contenders.js";

const [name, file] = process.argv.slice(2);
const work = contendersFor({ texts: [], schema: loadSchema("bench"), type: "bench.Data" });
const text = readFileSync(file, "utf8");
if (name !== "nothing") work[name](text);
console.log(Math.round((process.resourceUsage().maxRSS * 1024) / 1e6));
