// The fixes of text format that take more than a pattern. Each is safe only where the text cannot
// also be read as a string that lacks its quotes, as `label: //a:b` and `title: war and peace` can.
import { addColon, colonForEquals } from "../../errors/hints.js";
import type { Fix } from "../../errors/parse-error.js";
import { fixOf, inAscii, Site } from "../../errors/site.js";
import { type Grammar, State } from "../grammar.js";

/** After a value: the end of its line, punctuation, more of a string, or another field. */
const AFTER_VALUE =
  /^ *(?:$|[\r\n,;}>"'“‘„[]|\w+\s*[:={<[]|\w+ +(?:[-\d"'“‘„]|[A-Z_]+\b|true|false))/;

const USE_HASH = 'use "#" for a comment';

/** The fix that turns a `//` or a `/*` comment into one with "#". */
export function hashComment(site: Site, { state, tokenizer: t }: Grammar): Fix | undefined {
  const wantsValue = state !== State.BeforeField && state !== State.AfterValue;
  const touchesWord = /(?:[A-Za-z_]\w*|:)$/.test(site.before);
  const mayBePath = /^\/(?:\/[\w:.]|\*+[/.]\S)/.test(site.rest) && (wantsValue || touchesWord);
  if (site.rest[1] === "*") return hashBlock(site, !mayBePath);

  const line = site.restOfLine();
  const span = { start: site.start, end: site.start + line.length };
  // A "#" would go on past a CR that ends no line, though some editors show a new one there.
  const hidesLine = t.lineEnd === "\n" && /^\r[^\n]/.test(t.slice(span.end, span.end + 2));
  const hashed = line.replace(/^\/+/, (slashes) => "#".repeat(slashes.length - 1));
  return fixOf(USE_HASH, span, hashed, !mayBePath && !hidesLine);
}

/** Each line of a block comment gets a "#", and what follows it on its last line moves to the next. */
function hashBlock(site: Site, isSafe: boolean): Fix | undefined {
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
  return fixOf(USE_HASH, span, `#${hashed}${after}`, isSafe && !body.includes("/*"));
}

/** A later line of a block comment. Its "#" stands below the first, and in place of a leading "*". */
function hashLine(line: string, indent: string): string {
  const [margin] = /^\s*(?:\*(?!\S)|$)/.exec(line) ?? [];
  if (margin !== undefined) return `${indent}#${line.slice(margin.length)}`;
  return `${indent}# ${line.startsWith(indent) ? line.slice(indent.length) : line}`;
}

/** The fix for `a = 1` and `a := 1`, at the "=". */
export function colonInPlace(site: Site, grammar: Grammar, isKnown: boolean): Fix | undefined {
  if (site.before.endsWith(":")) {
    return site.rewrite('remove the "="', /^=/, "", /^= /.test(site.rest));
  }
  const lacksColon = grammar.state === State.BeforeValue && !grammar.hasColon;
  return lacksColon ? colonForEquals(site, isName(grammar, isKnown)) : undefined;
}

/** The fix for `a 1` and `a [1]`, where the current token starts a scalar on the line of its name. */
export function missingColon(grammar: Grammar, isKnown: boolean): Fix | undefined {
  const { tokenizer: t, nameEnd, inList } = grammar;
  // In `lr-mult: 1`, the sign is part of the name.
  const isSigned = t.text === "-" && t.start > nameEnd;
  const { kind, end } = isSigned ? t.peek() : t;
  const { next } = new Site(t, end);
  const isWord = kind === "IDENTIFIER";
  // In `a b: 1` and `a [b.c] {}`, it is a "{" that is missing.
  const isField = isWord && /^\s*[:={<]|^[\w./]*\]\s*[:={<[]/.test(next);
  if (isField || !/^(?:IDENTIFIER|STRING|INTEGER|FLOAT)$/.test(kind)) return undefined;
  const isWhole = inList ? /^\s*(?:$|[,\]"'])/.test(next) : AFTER_VALUE.test(next);
  const isSafe = (isWhole || (isKnown && !isWord)) && isName(grammar, isKnown);
  return addColon(nameEnd, isSafe);
}

/** Whether the last name is surely one, and not part of a number or of a string with no quotes. */
function isName({ tokenizer: t, name, nameStart }: Grammar, isKnown: boolean): boolean {
  const before = inAscii(new Site(t, nameStart).before);
  const comments = /^ *(?:#|\/\/).*| (?:#|\/\/)[^"'\r\n]*$|\/\*.*?\*\//gm;
  // After an earlier error, a value may have been taken for a name.
  if (/[:=]\s*$/.test(before.replace(comments, ""))) return false;
  // A number is a name only where it starts its line or its message.
  if (/^\d/.test(name)) return /(?:^|[\r\n{])[ \t]*$/.test(before);
  // The last value, if it is a word on this line.
  const [, word] = /[:=] *(?:\w+[ ,]+)*?([A-Za-z_]\w*)[ ,]+$/.exec(before) ?? [];
  if (isKnown || !word) return true;
  // `pool: MAX size 2` is like `title: HTTP error 404`, unless more of its line is text format.
  const isValue = /^(?:[A-Z][A-Z\d_]+|true|false)$/.test(word) && /^[a-z[]/.test(name);
  return isValue && (t.text === "=" || /\{.*$/.test(before));
}
