import type { ParseError } from "../errors/parse-error.js";
import type { Input } from "../source/source.js";
import { Grammar, Step } from "./grammar.js";
import { type Rider, takeLane } from "./lane.js";
import type { ReadOptions } from "./options.js";
import { knownName } from "./parse.js";
import type { RecoveryOptions } from "./recovery/error-log.js";
import { Recovery } from "./recovery/recovery.js";
import { skipScalar } from "./scalars.js";

const KEEPS_NOTHING: Rider<string> = {
  find: knownName,
  scalar: (_name, _start, token) => token.kind !== "INVALID",
  open: () => true,
  close: () => true,
};

/** Every syntax error of a text, with no schema. It builds no values. */
export function checkSyntax(input: Input, options: ReadOptions & RecoveryOptions): ParseError[] {
  const grammar = new Grammar(input, options);
  return new Recovery(grammar, options).run(() => {
    for (let step = Step.Name; step !== Step.End; ) {
      takeLane(grammar, KEEPS_NOTHING);
      step = grammar.next();
      if (step === Step.Scalar) skipScalar(grammar.tokenizer);
    }
  });
}
