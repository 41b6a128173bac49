import type { TokenType } from "../dialects/dialect.js";
import type { ProtobufToken } from "../dialects/protobuf/protobuf.js";
import { feed, type StreamInput } from "../source/feed.js";
import type { Input } from "../source/source.js";
import { Tokenizer } from "./tokenizer.js";
import type { Token, TokenizerOptions } from "./types.js";

/** Lazily yields every token but the final `END`. Malformed text gives `INVALID` tokens. */
export function* tokenize<T extends TokenType = ProtobufToken>(
  input: Input,
  options?: TokenizerOptions<T>,
): Generator<Token<T>, void, undefined> {
  const tokenizer = new Tokenizer(input, options);
  try {
    while (!tokenizer.atEnd()) yield take(tokenizer);
  } finally {
    tokenizer.close();
  }
}

/** `tokenize` for a Node stream, a web stream or an async iterable. Leaving early closes it. */
export function tokenizeStream<T extends TokenType = ProtobufToken>(
  input: StreamInput,
  options?: TokenizerOptions<T>,
): AsyncGenerator<Token<T>, void, undefined> {
  return feed(input, (chunks) => {
    const tokenizer = new Tokenizer(chunks, options);
    return () => (tokenizer.atEnd() ? undefined : take(tokenizer));
  });
}

function take<T extends TokenType>(tokenizer: Tokenizer<T>): Token<T> {
  const token = tokenizer.peek(0);
  tokenizer.nextToken();
  return token;
}
