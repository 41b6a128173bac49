import type { ParseError } from "../errors/parse-error.js";
import type { Input } from "../source/source.js";
import { Grammar, Step } from "./grammar.js";
import type { ReadOptions } from "./options.js";
import type { RecoveryOptions } from "./recovery/error-log.js";
import { Recovery } from "./recovery/recovery.js";
import { skipScalar } from "./scalars.js";

/** Every syntax error of a text, with no schema. It builds no values. */
export function checkSyntax(input: Input, options: ReadOptions & RecoveryOptions): ParseError[] {
  const grammar = new Grammar(input, options);
  return new Recovery(grammar, options).run(() => {
    for (let step = grammar.next(); step !== Step.End; step = grammar.next()) {
      if (step === Step.Scalar) skipScalar(grammar.tokenizer);
    }
  });
}
