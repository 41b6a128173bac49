import {
  type DocumentSymbol,
  type FoldingRange,
  FoldingRangeKind,
  SymbolKind,
} from "vscode-languageserver";
import { clip } from "../../core/errors/printable.js";
import type { Span } from "../../core/source/page.js";
import type { OpenFile } from "./open-file.js";
import { type Bracketed, type FieldNode, isMessageNode, type MessageNode } from "./syntax-tree.js";

/**
 * The most symbols or folds that are sent. Editors are slow with more, or drop them. The outermost
 * ones are kept.
 */
const MOST_ITEMS = 10_000;
const MOST_LEVELS = 100;

/** The fields of a file as a tree. */
export function outlineOf(file: OpenFile): DocumentSymbol[] {
  const { top } = file.tree();
  const symbolsIn = new Map<MessageNode, DocumentSymbol[]>([[top, []]]);
  let count = 0;
  for (const field of outermostFirst(top)) {
    const blocks = field.values.filter(isMessageNode);
    for (const block of blocks.length > 0 ? blocks : [undefined]) {
      if (count++ >= MOST_ITEMS) return symbolsIn.get(top) ?? [];
      const symbol = block ? messageSymbol(file, field, block) : scalarSymbol(file, field);
      symbolsIn.get(field.parent)?.push(symbol);
      if (block) symbolsIn.set(block, symbol.children ?? []);
    }
  }
  return symbolsIn.get(top) ?? [];
}

/** The messages, lists and runs of comment lines that span several lines. */
export function foldsOf(file: OpenFile, most = MOST_ITEMS): FoldingRange[] {
  const { top, comments } = file.tree();
  const lineOf = (offset: number): number => file.document.positionAt(offset).line;
  const folds = new Map<number, FoldingRange>();
  function add(startLine: number, endLine: number, kind?: FoldingRangeKind): void {
    if (endLine > startLine && folds.size < most && !folds.has(startLine)) {
      folds.set(startLine, { startLine, endLine, kind });
    }
  }
  for (const { list, values } of outermostFirst(top)) {
    if (folds.size >= most) break;
    const brackets: Bracketed[] = [...(list ? [list] : []), ...values.filter(isMessageNode)];
    // A fold ends on the line before its "}" or "]", so that this stays visible. If the closer is
    // missing, the fold goes to the last line.
    for (const { start, end, lastInside } of brackets) {
      add(lineOf(start), lineOf(end) - +(lastInside === end - 1));
    }
  }
  const lines = comments
    .filter((span) => startsLine(file.text, span))
    .map(({ start }) => lineOf(start));
  for (let first = 0, last = 0; last < lines.length; last++) {
    if (lines[last + 1] === lines[last] + 1) continue;
    add(lines[first], lines[last], FoldingRangeKind.Comment);
    first = last + 1;
  }
  return [...folds.values()].sort((a, b) => a.startLine - b.startLine);
}

function* outermostFirst(top: MessageNode): Iterable<FieldNode> {
  let blocks = [top];
  for (let level = 0; level <= MOST_LEVELS; level++) {
    const fields = blocks.flatMap((block) => block.fields);
    yield* fields;
    blocks = fields.flatMap(({ values }) => values.filter(isMessageNode));
  }
}

/**
 * The symbol for a block. Beside its name it shows the block's `name` or `key`, or else its first
 * string, so that many `layer { ... }` blocks can be told apart.
 */
function messageSymbol(file: OpenFile, field: FieldNode, block: MessageNode): DocumentSymbol {
  const title =
    block.fields.find(({ name }) => name === "name" || name === "key") ??
    block.fields.find(({ values }) => /["']/.test(file.text[values[0]?.start] ?? ""));
  const isFirst = block === field.values[0];
  const name = { start: field.start, end: field.nameEnd };
  return {
    name: clip(field.name, 100) || "{",
    detail: title && valuesOf(file, title),
    kind: SymbolKind.Struct,
    range: file.rangeOf(isFirst ? { start: field.start, end: block.end } : block),
    selectionRange: file.rangeOf(isFirst ? name : { start: block.start, end: block.start + 1 }),
    children: [],
  };
}

function scalarSymbol(file: OpenFile, field: FieldNode): DocumentSymbol {
  return {
    name: clip(field.name, 100),
    detail: valuesOf(file, field),
    kind: SymbolKind.Field,
    range: file.rangeOf(field),
    selectionRange: file.rangeOf({ start: field.start, end: field.nameEnd }),
  };
}

function valuesOf({ text }: OpenFile, { colonEnd, nameEnd, end }: FieldNode): string {
  const start = colonEnd ?? nameEnd;
  return clip(
    text
      .slice(start, Math.min(end, start + 200))
      .replace(/\s+/g, " ")
      .trim(),
    60,
  );
}

function startsLine(text: string, { start }: Span): boolean {
  let at = start - 1;
  while (text[at] === " " || text[at] === "\t") at--;
  return at < 0 || "\r\n\ufeff".includes(text[at]);
}
