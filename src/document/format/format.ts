import type { Input, WholeText } from "../../source/source.js";
import { Grammar } from "../../textproto/grammar.js";
import { type ReadOptions, wholeText } from "../../textproto/options.js";
import { readDirectives } from "./directives.js";
import { Formatter } from "./formatter.js";
import { rewrite } from "./rewrite.js";

/**
 * Lays out text format as txtpbfmt does, keeping every comment. Throws a ParseError if the text is
 * not valid, or has a file-wide directive that is not supported.
 */
export function format(input: Input, options: ReadOptions = {}): string {
  const whole = wholeText(input, options);
  const directives = readDirectives(whole.text, options);
  if (directives.isDisabled) return whole.text;

  function layOut(source: WholeText): string {
    const grammar = new Grammar(source.text, options);
    return grammar.run(() => new Formatter(grammar, source, directives).run());
  }
  const text = layOut(whole);
  if (!directives.sorts && !directives.wraps) return text;
  const { lineEnd } = wholeText(text, {});
  return layOut({ text: rewrite(text, lineEnd, directives), lineEnd });
}
