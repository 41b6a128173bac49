import { serve } from "../server/server.js";
import type { Call } from "./arguments.js";
import { isTerminal, printError } from "./output.js";
import { Exit } from "./report.js";

/** `lookingat lsp`: starts the language server, which runs until its editor ends it. */
export function lsp({ schemas, options }: Call): Exit {
  serve(schemas, options);
  if (isTerminal(1)) {
    printError("lookingat: this is a language server, and waits for an editor; Ctrl+C ends it\n");
  }
  return Exit.Success;
}
