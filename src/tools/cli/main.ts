#!/usr/bin/env node
import { fstatSync } from "node:fs";
import { quote } from "../../core/errors/printable.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import { Failure } from "../project/failure.js";
import { statOf } from "../project/files.js";
import { type Call, COMMAND_NAMES, type CommandName, HELP, parseCall } from "./arguments.js";
import { check } from "./check.js";
import { print } from "./output.js";
import { Exit, reportFailure } from "./report.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

/**
 * An input of up to this many bytes fits any heap, and is converted sooner than a worker would
 * start.
 */
const SMALL_INPUT = 1 << 20;

/** The most bytes of heap that one byte of input takes, unless `--recursion-limit` allows deeper nesting. */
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
  // The worker of `convert` parses the same arguments again, and must not repeat these warnings.
  if (call.warnings.length > 0 && require("node:worker_threads").isMainThread) {
    for (const warning of call.warnings) call.findings.warning(warning);
  }
  // The other commands are loaded on demand, so that `check`, which editors run on each save, starts fast.
  if (name === "convert") return convert(call).catch(explain);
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

/** Runs `convert`, in a worker if its input may be too large for the main thread's heap. */
async function convert(call: Call): Promise<Exit> {
  const { isMainThread, workerData } = await import("node:worker_threads");
  if (!isMainThread || !mayBeLarge(call)) {
    return (await import("./convert.js")).convert(call, workerData?.outputFd);
  }
  const { output } = call.flags;
  if (output === undefined) return runInWorker();
  // Only the main thread hears of an interrupt, so it owns the temporary file that the worker fills.
  const { fileAsItIs, replaceFile } = await import("./replace.js");
  let status = Exit.Success;
  await replaceFile(fileAsItIs(output), async (_, fd) => {
    status = await runInWorker(fd);
    return status === Exit.Success;
  });
  return status;
}

/** Whether the input may be too large for this heap. A pipe may be, since its size is unknown. */
function mayBeLarge({ files: [file], options }: Call): boolean {
  const stats = file === "-" ? fstatSync(0) : statOf(file);
  if (!stats?.isFile()) return stats !== undefined && !stats.isDirectory();
  if (stats.size <= SMALL_INPUT) return false;
  if (options.recursionLimit !== undefined) return true;
  return stats.size * MOST_HEAP_PER_BYTE > require("node:v8").getHeapStatistics().heap_size_limit;
}

/**
 * Starts this program again in a worker, with the same arguments. The main thread's heap has a limit
 * far below the machine's memory, at which V8 ends the process with a dump. A worker's limit can be
 * set, and reaching it is an error that we can report.
 */
async function runInWorker(outputFd?: number): Promise<Exit> {
  const { Worker } = await import("node:worker_threads");
  const { totalmem } = await import("node:os");
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  // The other 40% is for the bytes of the input and the output, which lie outside the heap.
  const resourceLimits = { maxOldGenerationSizeMb: (0.6 * memory) / 2 ** 20 };
  return new Promise<Exit>((resolve, reject) => {
    new Worker(process.argv[1], {
      argv: process.argv.slice(2),
      resourceLimits,
      workerData: { outputFd },
    })
      .on("exit", resolve)
      .on("error", reject);
  });
}

/** Rethrows an error. If it means that the input is more than the engine can hold, it becomes a Failure. */
function explain(error: NodeJS.ErrnoException): never {
  if (error.code === "ERR_WORKER_OUT_OF_MEMORY") {
    throw new Failure(`there is not enough memory for this input (${error.message})`);
  }
  // V8 throws a RangeError when a string, an array, a map or the stack reaches its fixed greatest size.
  if (!(error instanceof RangeError)) throw error;
  throw new Failure(`this input passes a limit of the JavaScript engine (${error.message})`);
}
