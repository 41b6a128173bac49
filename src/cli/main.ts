#!/usr/bin/env node
import { quote } from "../errors/printable.js";
import { closest, didYouMean } from "../errors/suggest.js";
import { Failure } from "../project/failure.js";
import { COMMAND_NAMES, type CommandName, parseCall } from "./arguments.js";
import { check } from "./check.js";
import { Exit } from "./exit.js";
import { HELP } from "./help.js";
import { print } from "./output.js";
import { mayBeLarge, onOwnHeap } from "./own-heap.js";
import { reportFailure } from "./report.js";

/** The package's version, which the build fills in. */
declare const VERSION: string;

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
  // Loaded on demand, so that `check`, which editors run on each save, starts fast.
  const convert = async (): Promise<Exit> => (await import("./convert.js")).convert(call);
  if (name === "convert") return mayBeLarge(call.files[0]) ? onOwnHeap(convert) : convert();
  if (name === "fmt") return (await import("./fmt.js")).fmt(call);
  if (name === "tokens") return (await import("./tokens.js")).tokens(call);
  if (name === "get") return (await import("./get.js")).get(call);
  if (name === "set" || name === "delete") return (await import("./edit.js")).edit(name, call);
  if (name === "lsp") return (await import("./lsp.js")).lsp(call);
  return check(call);
}

function show(text: string): Exit {
  print(text);
  return Exit.Fine;
}

main(process.argv.slice(2))
  .catch(reportFailure)
  .then((status) => {
    process.exitCode = status;
  });
