import type { InputOptions } from "../../core/source/source.js";
import type { TokenLimits } from "../../core/tokenizer/types.js";

/** The options that everything which reads text format takes. */
export interface ReadOptions extends InputOptions, TokenLimits {
  /** How deeply messages may nest below the top level. Default: 100. */
  recursionLimit?: number | undefined;
  /** @internal For a message that is cut out of a stream: the line that it starts at. */
  line?: number | undefined;
  /** @internal The tests turn it off, to hold it to the grammar. */
  fastLane?: boolean | undefined;
  /** @internal Set only while a draft with fixes is read. See `DraftOptions`. */
  onUnconfirmed?: ((offset: number) => void) | undefined;
}
