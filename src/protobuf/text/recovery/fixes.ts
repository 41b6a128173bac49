// The fixes of text format that take more than a pattern. Each is safe only where the text cannot
// also be read as a string that lacks its quotes, as `label: //a:b` and `title: war and peace` can.

import { fixOf } from "../../../core/errors/fix.js";
import type { Fix } from "../../../core/errors/parse-error.js";
import type { Tokenizer } from "../../../core/tokenizer/tokenizer.js";
import { addColon, colonForEquals } from "../../diagnosis/hints.js";
import { mayBeInString } from "../../diagnosis/quotes.js";
import { inAscii, Site } from "../../diagnosis/site.js";
import { type Grammar, State } from "../grammar.js";

/** After a value: the end of its line, punctuation, more of a string, or another field. */
const AFTER_VALUE =
  /^ *(?:$|[\r\n,;}>"'“‘„[]|\w+\s*[:={<[]|\w+ +(?:[-\d"'“‘„]|[A-Z_]+\b|true|false))/;

/** The start of `//a:b`, `/*.txt` and their kin, which are no comments. */
const PATH = /^\/(?:\/[\w:.]|\*+[/.]\S)/;

const USE_HASH = 'use "#" for a comment';

/** A value in the style of an enum value, a bool or a float, and so hardly a word of a sentence. */
const CONSTANT = /^(?:[A-Z][A-Z\d_]+|[Tt]rue|[Ff]alse|inf|nan)$/;

/** What a schema says of the field whose name was read last, if there is one and it has that field. */
export type Holds = "message" | "scalar" | undefined;

/** Whether the slashes at a site stand where a value should, and start what looks like a path. */
export function atPath({ rest }: Site, grammar: Grammar): boolean {
  return !followsValue(grammar) && PATH.test(rest);
}

function followsValue({ state }: Grammar): boolean {
  return state === State.BeforeField || state === State.AfterValue;
}

/** Whether the slashes at a site may be more of the value before them. */
function mayGoOnValue({ before, rest }: Site, grammar: Grammar, holds: Holds): boolean {
  // a: "see "‸//b" now"
  if (/["']$/.test(before)) return rest.includes(before.slice(-1));
  // a: http:‸//b
  if (before.endsWith(":")) return PATH.test(rest);
  // a: image‸/*     a: build ‸//b:c
  const [, word, gap] = /\b([A-Za-z_]\w*)([ \t]*)$/.exec(before) ?? [];
  const mayBeUnquoted = followsValue(grammar) && !holds && !!word && !CONSTANT.test(word);
  return mayBeUnquoted && (!gap || PATH.test(rest));
}

/** The fix that turns a `//` or a `/*` comment into one with "#". */
export function hashComment(site: Site, grammar: Grammar, holds: Holds): Fix | undefined {
  const t = grammar.tokenizer;
  const isSure = !atPath(site, grammar) && !mayGoOnValue(site, grammar, holds);
  if (site.rest[1] === "*") return hashBlock(site, t, isSure);

  const line = site.restOfLine();
  const span = { start: site.start, end: site.start + line.length };
  // A "#" would go on past a CR that ends no line, though some editors show a new one there.
  const hidesLine = t.lineEnd === "\n" && /^\r[^\n]/.test(t.slice(span.end, span.end + 2));
  const hashed = line.replace(/^\/+/, (slashes) => "#".repeat(slashes.length - 1));
  return fixOf(USE_HASH, span, hashed, isSure && !hidesLine);
}

/** Each line of a block comment gets a "#", and what follows it on its last line moves to the next. */
function hashBlock(site: Site, t: Tokenizer, isSure: boolean): Fix | undefined {
  const comment = /^\/\*(.*?)\*\/([ \t]*)(?=(.))/s;
  const [written, body, gap, next] = comment.exec(`${site.ahead(comment)}\n`) ?? [];
  if (written === undefined) return undefined;
  const [indent] = /(?<=^|[\r\n])[ \t]*(?=[^\r\n]*$)/.exec(site.before) ?? [""];
  const hashed = body
    .replace(/^\*+(?=\s)|(?<=\S) +\**$/g, "")
    .replace(/(\r\n?|\n)([^\r\n]*)/g, (_, end, line) => end + hashLine(line, indent));
  const endsLine = /[\r\n#]/.test(next);
  const after = endsLine ? gap : site.newline + indent;
  const span = { start: site.start, end: site.start + written.length };
  // It may be meant to nest, or its end may be part of a glob in a string.
  const endsSurely = !body.includes("/*") && !mayBeInString(new Site(t, span.end));
  return fixOf(USE_HASH, span, `#${hashed}${after}`, isSure && endsSurely);
}

/** A later line of a block comment. Its "#" stands below the first, and in place of a leading "*". */
function hashLine(line: string, indent: string): string {
  const [margin] = /^\s*(?:\*(?!\S)|$)/.exec(line) ?? [];
  if (margin !== undefined) return `${indent}#${line.slice(margin.length)}`;
  return `${indent}# ${line.startsWith(indent) ? line.slice(indent.length) : line}`;
}

/** The fix for `a = 1` and `a := 1`, at the "=". */
export function colonInPlace(site: Site, grammar: Grammar, holds: Holds): Fix | undefined {
  if (/: *$/.test(site.before)) {
    const isSafe = site.before.endsWith(":") && site.rest.startsWith("= ");
    return site.back(/ +$/).rewrite('remove the "="', /^ *=/, "", isSafe);
  }
  const lacksColon = grammar.state === State.BeforeValue && !grammar.hasColon;
  return lacksColon ? colonForEquals(site, isName(grammar, holds)) : undefined;
}

/** The fix for `a 1` and `a [1]`, where the current token starts a scalar on the line of its name. */
export function missingColon(grammar: Grammar, holds: Holds): Fix | undefined {
  const { tokenizer: t, nameEnd, inList } = grammar;
  // In `lr-mult: 1`, the sign is part of the name.
  const isSigned = t.text === "-" && t.start > nameEnd;
  const { kind, text, end } = isSigned ? t.peek() : t;
  const { next } = new Site(t, end);
  const isWord = kind === "IDENTIFIER";
  // In `a b: 1` and `a [b.c] {}`, it is a "{" that is missing.
  const isField = isWord && /^\s*[:={<]|^[\w./]*\]\s*[:={<[]/.test(next);
  if (isField || holds === "message") return undefined;
  if (!/^(?:IDENTIFIER|STRING|INTEGER|FLOAT)$/.test(kind)) return undefined;
  const isWhole = inList ? /^\s*(?:$|[,\]"'])/.test(next) : AFTER_VALUE.test(next);
  // With no schema, `Copy code` may be prose.
  const isValue = holds ? isWhole || !isWord : isWhole && (!isWord || CONSTANT.test(text));
  return addColon(nameEnd, isValue && isName(grammar, holds));
}

/** Whether the last name is surely one, and not part of a number or of a string with no quotes. */
function isName({ tokenizer: t, name, nameStart }: Grammar, holds: Holds): boolean {
  const before = inAscii(new Site(t, nameStart).before);
  const comments = /^ *(?:#|\/\/).*| (?:#|\/\/)[^"'\r\n]*$|\/\*.*?\*\//gm;
  // After an earlier error, a value may have been taken for a name.
  if (/[:=]\s*$/.test(before.replace(comments, ""))) return false;
  // A number is a name only where it starts its line or its message.
  if (/^\d/.test(name)) return /(?:^|[\r\n{])[ \t]*$/.test(before);
  // The last value, if it is a word on this line.
  const [, word] = /[:=] *(?:\w+[ ,]+)*?([A-Za-z_]\w*)[ ,]+$/.exec(before) ?? [];
  if (holds || !word) return true;
  // `pool: MAX size 2` is like `title: HTTP error 404`, unless more of its line is text format.
  const isValue = CONSTANT.test(word) && /^[a-z[]/.test(name);
  return isValue && (t.text === "=" || /\{.*$/.test(before));
}
