import { newlineOf, type WholeText } from "../text/whole-text.js";
import {
  Block,
  type Entry,
  endsInNotice,
  gapBefore,
  indentOf,
  invalidate,
  messageIn,
  neighbourOf,
  startsFile,
} from "./tree.js";

/**
 * An entry's own comments: the comment lines directly above it, and the comment after it on its
 * line. `beside` includes the spaces before the `#`.
 */
interface OwnComments {
  readonly above: readonly string[];
  readonly beside: string;
}

/**
 * Puts entries into blocks and takes them out, and arranges the spaces, separators and comments
 * around them.
 */
export class EntryLayout {
  readonly lineEnd: string;
  readonly newline: string;
  /** One level of indentation, as the file has it. */
  readonly #unit: string;

  constructor(whole: WholeText, root: Block) {
    this.lineEnd = whole.lineEnd;
    this.newline = newlineOf(whole);
    this.#unit = indentationUnit(root, whole.lineEnd);
  }

  /** Whether an entry is the first thing on its line. */
  startsLine(entry: Entry): boolean {
    return gapBefore(entry, this.lineEnd).indent !== undefined;
  }

  /** A line end, and the indentation of the line that an entry starts on. */
  newlineAt(entry: Entry): string {
    return this.newline + indentOf(entry, this.lineEnd);
  }

  /** Puts an entry with no comments into its block, at an index. */
  place(entry: Entry, index: number, isMessage: boolean): void {
    const { block } = entry;
    const previous: Entry | undefined = block.entries[index - 1];
    const next: Entry | undefined = block.entries[index];
    const wasOwnLine = next !== undefined && this.startsLine(next);
    const blank = this.#setsApart(entry, isMessage, [previous, next]) ? this.newline : "";
    entry.after = "";
    this.#separate(entry, previous, next);
    if (previous) {
      const sharesLine = !this.startsLine(previous) || (next !== undefined && !wasOwnLine);
      const isInline = sharesLine && !endsInComment(previous.after, this.lineEnd);
      entry.before = isInline ? " " : blank + this.newlineAt(previous);
      if (next && !block.isList) next.before ||= " ";
    } else if (next) this.#placeFirst(entry, next, blank);
    else this.#placeAlone(entry);
    block.entries.splice(index, 0, entry);
    invalidate(block);
  }

  /** Takes an entry out of its block, with its own comments. */
  remove(entry: Entry): void {
    const { block } = entry;
    const [previous, next] = [neighbourOf(entry, -1), neighbourOf(entry, 1)];
    const gap = this.#closeUp(entry, previous, next);
    if (next) next.before = gap || (previous && !block.isList ? " " : "");
    else block.rest = gap;
    if (previous && !next && !entry.separator) this.dropPart(previous, "separator");
    block.entries.splice(block.entries.lastIndexOf(entry), 1);
    invalidate(block);
  }

  /** Empties an entry's `head` or `separator`. Any comments in that part move above the entry. */
  dropPart(entry: Entry, part: "head" | "separator"): void {
    const lines = entry[part].split(this.lineEnd);
    const inside = lines.flatMap((line) => /#.*(?<!\r)/s.exec(line) ?? []);
    if (inside.length > 0) this.#setAbove(entry, [...this.commentsOf(entry).above, ...inside]);
    entry[part] = "";
  }

  commentsOf(entry: Entry): OwnComments {
    const beside = entry.after.includes("#") ? entry.after : "";
    return { above: gapBefore(entry, this.lineEnd).comments, beside };
  }

  /**
   * Replaces an entry's own comments. If the entry shares its line, adds the line breaks they need.
   */
  setComments(entry: Entry, { above, beside }: OwnComments): void {
    const old = this.commentsOf(entry);
    if (above.join("\n") !== old.above.join("\n")) this.#setAbove(entry, above);
    if (beside !== old.beside) this.#setBeside(entry, beside);
    invalidate(entry.block);
  }

  #setAbove(entry: Entry, comments: readonly string[]): void {
    const lead = gapBefore(entry, this.lineEnd);
    const indent = lead.indent ?? this.#indentOfBreak(entry);
    let others = lead.indent === undefined ? this.newline : lead.others;
    // Comments directly below a copyright notice would be read as a part of it, so add a blank
    // line.
    const isNotice = startsFile(entry) && endsInNotice(others.split(this.lineEnd).slice(0, -1));
    if (isNotice) others += this.newline;
    entry.before = others + comments.map((line) => indent + line + this.newline).join("") + indent;
  }

  #setBeside(entry: Entry, comment: string): void {
    const { block } = entry;
    const next = neighbourOf(entry, 1);
    entry.after = comment;
    if (!comment || (next?.before ?? block.rest).includes(this.lineEnd)) return;
    if (next) next.before = this.newline + this.#indentOfBreak(next);
    else if (block.owner) block.rest = this.newlineAt(block.owner);
  }

  /** The indentation for an entry that has shared a line, and must now start one. */
  #indentOfBreak(entry: Entry): string {
    const { entries, owner } = entry.block;
    const sibling = entries.find((other) => this.startsLine(other));
    if (sibling) return indentOf(sibling, this.lineEnd);
    return owner ? indentOf(owner, this.lineEnd) + this.#unit : "";
  }

  /**
   * Whether a new entry gets a blank line, which it does if its first similar neighbour has one
   * above it. For a message, a neighbour is similar if it is a message too. For any other value, a
   * neighbour is similar if both it and the entry before it have the new entry's name.
   */
  #setsApart(entry: Entry, isMessage: boolean, neighbours: (Entry | undefined)[]): boolean {
    const [previous, next] = neighbours;
    const beyond = previous ? undefined : next && neighbourOf(next, 1);
    const model = [previous, next, beyond].find((other) => {
      const above = other && neighbourOf(other, -1);
      if (!other || !above) return false;
      return isMessage ? messageIn(other) : other.name === entry.name && above.name === entry.name;
    });
    return model !== undefined && this.#hasBlankLine(model.before);
  }

  #hasBlankLine(gap: string): boolean {
    return gap
      .split(this.lineEnd)
      .slice(1, -1)
      .some((line) => line.trim() === "");
  }

  /** Gives separators to a new entry and to the one before it, if its neighbours have them. */
  #separate(entry: Entry, previous: Entry | undefined, next: Entry | undefined): void {
    const markOf = (other: Entry | undefined): string =>
      /[,;]$/.exec(other?.separator ?? "")?.[0] ?? "";
    const isList = entry.block.isList;
    entry.separator = isList ? (next ? "," : "") : markOf(previous ?? next);
    if (previous && !next && !markOf(previous)) {
      previous.separator += isList ? "," : markOf(neighbourOf(previous, -1));
    }
  }

  // Puts an entry before `next`, which was the first of its block. What is above `next` and is not
  // its own comment, such as a file's header, stays at the top.
  #placeFirst(entry: Entry, next: Entry, blank: string): void {
    const { others, indent } = gapBefore(next, this.lineEnd);
    entry.before = indent === undefined ? next.before : others + indent;
    next.before =
      indent === undefined ? " " : this.newline + blank + next.before.slice(others.length);
  }

  // Puts an entry into an empty block. Any comments in the block stay above the entry.
  #placeAlone(entry: Entry): void {
    const { block } = entry;
    const { rest, owner } = block;
    const lastLine = rest.lastIndexOf(this.lineEnd) + 1;
    if (!owner) {
      entry.before = endsInComment(rest, this.lineEnd)
        ? rest + this.newline
        : rest.slice(0, lastLine);
      block.rest = this.newline;
    } else if (lastLine > 0) {
      entry.before = rest.slice(0, lastLine) + indentOf(owner, this.lineEnd) + this.#unit;
      block.rest = this.newline + rest.slice(lastLine);
    } else {
      entry.before = block.isList ? "" : " ";
      block.rest = entry.before;
    }
  }

  /**
   * The gap that is left when an entry is removed: the gaps on its two sides, joined, without the
   * entry's own comments and without blank lines that no longer separate anything.
   */
  #closeUp(entry: Entry, previous: Entry | undefined, next: Entry | undefined): string {
    const { lineEnd } = this;
    const following = next ? next.before : entry.block.rest;
    const { others, indent } = gapBefore(entry, lineEnd);
    const endOfLine = following.indexOf(lineEnd);
    if (indent === undefined) return !previous && next && endOfLine < 0 ? entry.before : following;
    // No line end follows the entry. The next entry or the closer takes over its indentation,
    // unless the file ends here.
    if (endOfLine < 0) return next || entry.block.owner ? others + indent : others;

    const above = others.split(lineEnd).slice(0, -1);
    const below = following.slice(endOfLine + 1).split(lineEnd);
    const isBlank = (line: string | undefined): boolean => line?.trim() === "";
    // How many whole lines are in `above`. Its first item is only the end of the previous token's
    // line, except at the start of the file.
    const ownAbove = (): number => above.length - (previous || entry.block.owner ? 1 : 0);
    const isAtTop = !previous && ownAbove() === 0;
    const isAtBottom = !next && below.every(isBlank);
    if (isAtTop || (ownAbove() > 0 && isBlank(above.at(-1)))) {
      while (below.length > 1 && isBlank(below[0])) below.shift();
    }
    if (isAtBottom && !this.#hasBlankLine(following)) {
      while (ownAbove() > 0 && isBlank(above.at(-1))) above.pop();
    }
    return [...above, ...below].join(lineEnd);
  }
}

/**
 * One level of a file's indentation: how much further than its parent the first indented field is
 * indented. It is two spaces if there is no such field.
 */
function indentationUnit(root: Block, lineEnd: string): string {
  for (const entry of root.entries) {
    const [first] = entry.value instanceof Block ? entry.value.entries : [];
    const inner = (first && gapBefore(first, lineEnd).indent) ?? "";
    const outer = inner && (gapBefore(entry, lineEnd).indent ?? "");
    if (inner.length > outer.length) return inner.slice(outer.length);
  }
  return "  ";
}

/** Whether a gap's last line is a comment, so that nothing can follow it on that line. */
function endsInComment(gap: string, lineEnd: string): boolean {
  return gap.includes("#", gap.lastIndexOf(lineEnd) + 1);
}
