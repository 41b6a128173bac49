import { type Block, type Field, isBlock, type Sketch, type Span } from "./sketch.js";

/** What may stand at a cursor. The span is of what stands there now, and empty if nothing does. */
export type Slot = Span &
  (
    | { readonly kind: "name"; readonly block: Block; readonly field?: Field }
    | { readonly kind: "value"; readonly field: Field }
    | { readonly kind: "comment" }
  );

/**
 * The slot at an offset. A "cursor" lies between two characters, and belongs to the word before
 * it; a "pointer" is on the character after it. There is none where the sketch has given up.
 */
export function slotAt(
  { top, comments, cut = Infinity }: Sketch,
  text: string,
  offset: number,
  use: "cursor" | "pointer",
): Slot | undefined {
  if (offset >= cut) return undefined;
  const startsInTime = ({ start }: Span): boolean =>
    use === "cursor" ? start < offset : start <= offset;
  const comment = comments.findLast(startsInTime);
  if (comment && offset <= comment.end) return { kind: "comment", ...comment };

  const nothing = { start: offset, end: offset };
  for (let block = top; ; ) {
    const field = block.fields.findLast(startsInTime);
    if (!field) return { kind: "name", block, ...nothing };
    if (offset <= field.nameEnd) {
      return { kind: "name", block, field, start: field.start, end: field.nameEnd };
    }
    const value = field.values.findLast(startsInTime);
    if (value && isBlock(value) && offset <= value.reach) block = value;
    else if (value && !isBlock(value) && offset <= value.end)
      return { kind: "value", field, ...value };
    else if (awaitsValue(field, value, text, offset)) return { kind: "value", field, ...nothing };
    else return { kind: "name", block, ...nothing };
  }
}

function awaitsValue(
  field: Field,
  before: Span | undefined,
  text: string,
  offset: number,
): boolean {
  if (field.list) return offset <= field.list.reach;
  if (before) return false;
  // A name alone on an earlier line has been given up.
  return field.colonEnd !== undefined || !/[\r\n]/.test(text.slice(field.nameEnd, offset));
}

/** The names that lead from the top to a message. */
export function namesTo(block: Block): string[] {
  const names: string[] = [];
  for (let { owner } = block; owner; { owner } = owner.parent) names.push(owner.name);
  return names.reverse();
}
