import { feed, type StreamInput } from "../../core/source/feed.js";
import type { Position, Range } from "../../core/source/page.js";
import type { Input } from "../../core/source/source.js";
import { grammarOf, Step } from "./grammar.js";
import { knownName, type LaneHandler, takeLane } from "./lane.js";
import { type ParseOptions, type Value, ValueBuilder } from "./parse.js";
import { Explainer } from "./recovery/index.js";

/** One top-level field. Its range runs from its name to the end of its value. */
export interface StreamedField extends Range {
  readonly name: string;
  /** As `parse` gives it. It is an array only if it is written as a list. */
  readonly value: Value;
}

/**
 * Yields the top-level fields one at a time, so that memory follows the largest field and not the
 * input. Leaving the loop early closes the stream.
 */
export function streamFields(
  input: StreamInput,
  options: ParseOptions = {},
): AsyncGenerator<StreamedField, void, undefined> {
  return feed(input, (chunks, onStuck) => fieldReader(chunks, options, onStuck));
}

function fieldReader(
  chunks: Input,
  options: ParseOptions,
  onStuck: () => void,
): () => StreamedField | undefined {
  const grammar = grammarOf(chunks, options);
  const explainer = new Explainer(grammar);
  const builder = new ValueBuilder(grammar, options);
  const t = grammar.tokenizer;
  let name = "";
  let start = 0;
  let position: Position = { line: 1, column: 1 };
  let undone = false;

  // The lane may not close a top-level field, since the loop below must see that step to yield the
  // field.
  const handler: LaneHandler<string> = {
    find: knownName,
    scalar: (field, at, token, number) => builder.scalar(field, at, token, number),
    open: (field) => builder.open(field),
    close: () => grammar.open.length > 1 && builder.close(),
  };

  // A step that runs out of chunks is undone, so that it can be taken again when more have come.
  function takeStep(): Step {
    if (grammar.innermost) takeLane(grammar, handler);
    // This scans past any comments. A checkpoint before them would keep them all in memory.
    t.atEnd();
    const undo = grammar.checkpoint();
    try {
      const step = grammar.next();
      builder.take(step);
      undone = false;
      return step;
    } catch (error) {
      try {
        throw explainer.explain(error);
      } finally {
        undo();
        if (undone) onStuck();
        undone = true;
      }
    }
  }

  return () => {
    for (let step = takeStep(); step !== Step.End; step = takeStep()) {
      if (grammar.innermost || step === Step.Separator) continue;
      if (step === Step.Name) {
        ({ name, nameStart: start } = grammar);
        position = t.positionAt(start);
        continue;
      }
      const held = builder.message[name];
      const value = Array.isArray(held) && step !== Step.ListEnd ? held[0] : held;
      builder.message = {};
      return {
        name,
        value,
        start,
        end: t.previousEnd,
        line: position.line,
        column: position.column,
      };
    }
    return undefined;
  };
}
