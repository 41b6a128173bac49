import type { EmbeddingOptions, InputOptions } from "../../core/source/source.js";
import type { TokenLimits } from "../../core/tokenizer/types.js";

/** The options that everything which reads text format takes. */
export interface ReadOptions extends InputOptions, TokenLimits {
  /** How deeply messages may nest below the top level. Default: 100. */
  recursionLimit?: number | undefined;
  /** @internal The tests turn it off, to hold it to the grammar. */
  fastLane?: boolean | undefined;
  /** @internal Set only while a draft with fixes is read. See `DraftOptions`. */
  onUnconfirmed?: ((start: number, end?: number) => void) | undefined;
}

/** The options of the readers that give values. These can also read a part of a larger file. */
export interface PartOptions extends ReadOptions, EmbeddingOptions {}

/** For the formatter and the document, which give back all of a text and so must read all of it. */
export const WHOLE: EmbeddingOptions = { start: undefined, end: undefined, column: undefined };
