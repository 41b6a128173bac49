// The advice on text format that takes more than a pattern: on comments, and on colons.

import { fixOf } from "../../../core/errors/fix.js";
import type { Advice, Fix } from "../../../core/errors/parse-error.js";
import { addColon, colonForEquals } from "../../diagnosis/hints.js";
import { Site } from "../../diagnosis/site.js";
import { type Grammar, State } from "../grammar.js";

/**
 * What may follow a whole value: the end of its line, punctuation, more of a string, or another
 * field.
 */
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
export function atPath({ rest }: Site, { state }: Grammar): boolean {
  return state !== State.BeforeField && state !== State.AfterValue && PATH.test(rest);
}

/** The advice for a `//` or a `/*` comment. */
export function foreignComment(site: Site, grammar: Grammar): Advice {
  const fix = site.rest[1] === "*" ? hashBlock(site) : hashSlashes(site);
  const hint = 'comments start with "#" and run to the end of the line';
  return { hint, fix, isSlip: !!fix && !atPath(site, grammar) };
}

/** `// a` becomes `# a`, and `/// a` becomes `## a`. */
function hashSlashes(site: Site): Fix {
  const line = site.restOfLine();
  const hashed = line.replace(/^\/+/, (slashes) => "#".repeat(slashes.length - 1));
  return fixOf(USE_HASH, { start: site.start, end: site.start + line.length }, hashed);
}

/** Each line of a block comment gets a "#", and what follows it on its last line moves to the next. */
function hashBlock(site: Site): Fix | undefined {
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
  return fixOf(USE_HASH, span, `#${hashed}${after}`);
}

/** A later line of a block comment. Its "#" stands below the first, and in place of a leading "*". */
function hashLine(line: string, indent: string): string {
  const [margin] = /^\s*(?:\*(?!\S)|$)/.exec(line) ?? [];
  if (margin !== undefined) return `${indent}#${line.slice(margin.length)}`;
  return `${indent}# ${line.startsWith(indent) ? line.slice(indent.length) : line}`;
}

/** The advice for `a = 1` and `a := 1`, at the "=". */
export function equalsSign(site: Site, grammar: Grammar): Advice {
  const hint = 'a name is followed by ":", not "="';
  if (/: *$/.test(site.before)) {
    return { hint, fix: site.back(/ +$/).rewrite('remove the "="', /^ *=/, "") };
  }
  const lacksColon = grammar.state === State.BeforeValue && !grammar.hasColon;
  return lacksColon ? colonForEquals(hint, site) : { hint };
}

/** The fix for `a 1` and `a [1]`, where the current token starts a scalar on the line of its name. */
export function missingColon(grammar: Grammar, holds: Holds): Advice | undefined {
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
  // `small 1` is most likely a field that lacks its colon. With no schema, `Copy code` may as well
  // be prose, so a word must look like an enum value.
  const isValue = holds ? isWhole || !isWord : isWhole && (!isWord || CONSTANT.test(text));
  return { fix: addColon(nameEnd), isSlip: isValue };
}
