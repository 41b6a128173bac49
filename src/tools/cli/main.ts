#!/usr/bin/env node
import { fstatSync } from "node:fs";
import { quote } from "../../core/errors/printable.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { type Call, COMMAND_NAMES, type CommandName, HELP, parseCall } from "./arguments.js";
import { check } from "./check.js";
import { print } from "./output.js";
import { Exit, reportFailure, warn } from "./report.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

/** Less input than this fits any heap, and is done before a worker would have started. */
const SMALL_INPUT = 1 << 20;

/** Only deep nesting takes more bytes of heap for each byte of input. */
const MOST_HEAP_PER_BYTE = 256;

main(process.argv.slice(2))
  .catch(reportFailure)
  .then((status) => {
    process.exitCode = status;
  });

async function main([name, ...args]: string[]): Promise<Exit> {
  if (name === "--version" || name === "-v") return show(`${VERSION}\n`);
  if (name === "--help" || name === "-h" || name === "help") return show(HELP);
  if (!COMMAND_NAMES.includes(name)) {
    const what = name === undefined ? "no command given" : `unknown command ${quote(name)}`;
    const hint = didYouMean(name === "format" ? "fmt" : closest(name ?? "", COMMAND_NAMES))?.hint;
    throw new Failure(`${what}; ${hint ?? `use ${COMMAND_NAMES.join(", ")} or --help`}`);
  }
  const call = parseCall(name as CommandName, args);
  if (call.flags.help) return show(HELP);
  // A worker reads the call a second time.
  if (call.warnings.length > 0 && require("node:worker_threads").isMainThread) {
    for (const warning of call.warnings) warn(warning);
  }
  // Loaded on demand, so that `check`, which editors run on each save, starts fast.
  const convert = async (): Promise<Exit> =>
    (await import("./convert.js")).convert(call).catch(explain);
  if (name === "convert") return mayBeLarge(call) ? onOwnHeap(convert) : convert();
  if (name === "fmt") return (await import("./fmt.js")).fmt(call);
  if (name === "tokens") return (await import("./tokens.js")).tokens(call);
  if (name === "get") return (await import("./get.js")).get(call);
  if (name === "set" || name === "delete") return (await import("./edit.js")).edit(name, call);
  if (name === "init") return (await import("./init.js")).init(call);
  if (name === "lsp") return (await import("./lsp.js")).lsp(call);
  return check(call);
}

function show(text: string): Exit {
  print(text);
  return Exit.Success;
}

/** Whether the input may be too large for this heap. A pipe does not say. */
function mayBeLarge({ files: [file], options }: Call): boolean {
  const stats = file === "-" ? fstatSync(0) : statOf(file);
  if (!stats?.isFile()) return stats !== undefined && !stats.isDirectory();
  if (stats.size <= SMALL_INPUT) return false;
  if (options.recursionLimit !== undefined) return true;
  return stats.size * MOST_HEAP_PER_BYTE > require("node:v8").getHeapStatistics().heap_size_limit;
}

/**
 * Runs `command` on a heap of its own, by starting this program again in a worker. When the main
 * thread runs out of heap, V8 ends the process with a dump, and long before the machine has run
 * out. A worker's heap can be as large as the machine, and its end is an event.
 */
async function onOwnHeap(command: () => Promise<Exit>): Promise<Exit> {
  const { isMainThread, Worker } = await import("node:worker_threads");
  if (!isMainThread) return command();
  const { totalmem } = await import("node:os");
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  // The rest is for the bytes of the input and the output, which lie outside the heap.
  const resourceLimits = { maxOldGenerationSizeMb: (0.6 * memory) / 2 ** 20 };
  return new Promise<Exit>((resolve, reject) => {
    new Worker(process.argv[1], { argv: process.argv.slice(2), resourceLimits })
      .on("exit", resolve)
      .on("error", reject);
  }).catch(explain);
}

/** Throws an error on, as a Failure if the input is more than the engine can hold. */
function explain(error: NodeJS.ErrnoException): never {
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY") {
    throw new Failure(`there is not enough memory for this input (${error.message})`);
  }
  // V8 has this one error for a string, an array, a map and a stack, however much memory is free.
  if (!(error instanceof RangeError)) throw error;
  throw new Failure(`this input passes a limit of the JavaScript engine (${error.message})`);
}
