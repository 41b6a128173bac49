// Finding one's way in text that is not JSON.
import { Char } from "../../dialects/chars.js";
import { isCloser, isOpener } from "../../dialects/json.js";
import type { AnyTokenizer } from "../../tokenizer/tokenizer.js";

const LONGEST_FOREIGN = 4000;

/** What other languages have for a string or a key. */
const FOREIGN = /^(?:'((?:[^'\\\r\n]|\\.)*)'|[“”]([^“”\r\n]*)[“”]|([\w.+-]+))/;

/** Skips a comment of another language, if one starts at the current token. */
export function skipComment(t: AnyTokenizer): boolean {
  const [opener] = /^(?:#|\/[/*])/.exec(t.slice(t.start, t.start + 2)) ?? [];
  if (!opener) return false;
  for (const _ of opener) t.nextToken();
  t.readUntil(opener === "/*" ? "*/" : t.scanner.lineEnd, { allowEnd: true });
  return true;
}

/** Consumes a word, or a string in the wrong quotes, and gives what it says. */
export function takeForeign(t: AnyTokenizer): string | undefined {
  const [written, ...parts] = FOREIGN.exec(t.slice(t.start, t.start + LONGEST_FOREIGN)) ?? [];
  if (written === undefined) return undefined;
  const end = t.start + written.length;
  t.nextToken();
  while (t.previousEnd < end) t.scanner.takeRaw(t.scanner.rewind(), end - t.scanner.base);
  return parts.join("");
}

/** Skips to where a member or an item ends, or the next member starts. */
export function skipJunk(t: AnyTokenizer): void {
  for (let depth = 0; !t.atEnd(); t.nextToken()) {
    const symbol = t.kind === "SYMBOL" ? t.text.charCodeAt(0) : 0;
    if (depth === 0 && (isCloser(symbol) || symbol === Char.Comma)) return;
    if (depth === 0 && t.kind === "STRING" && t.peek().text === ":") return;
    depth += isCloser(symbol) ? -1 : isOpener(symbol) ? 1 : 0;
  }
}
