// Which comments belong to which statement, by protoc's rules.
import { skip } from "../dialects/chars.js";

/** The comments between two tokens. */
interface Gap {
  /** Belongs to the statement before. */
  trailing: string | undefined;
  detached: string[];
  /** Belongs to the statement after. */
  leading: string | undefined;
  /** The offset of the token after. */
  end: number;
}

/** A line comment, a block comment or neither, with the spaces around it and the end of its line. */
const PIECE = /[ \t\v\f\r]*(?:\/\/(.*?(?:\n|$))|\/\*(.*?)\*\/[ \t\v\f\r]*\n?|\n)/sy;
const SPACES = /[ \t\v\f\r]*/y;
const BLOCK_MARGIN = /\n[ \t\v\f\r]*\*?/g;

/** The comments of a statement, given the offsets from which they are sought. */
export function commentsOf(text: string, before: number, after: number): Omit<Gap, "end"> {
  let gap = readGap(text, before);
  const { detached } = gap;
  // Detached comments carry over empty statements.
  while (text[gap.end] === ";") {
    gap = readGap(text, gap.end + 1);
    for (const comment of gap.detached) detached.push(comment);
  }
  return { detached, leading: gap.leading, trailing: readGap(text, after).trailing };
}

// Line comments on adjacent lines are one comment. The first trails, unless a blank line is above
// it. The last leads, unless a blank line is below it or it starts beside the token before.
function readGap(text: string, start: number): Gap {
  const comments: string[] = [];
  const followsToken = /[;{}]/.test(text.charAt(start - 1));
  let firstTrails = followsToken;
  let lastLeads = false;
  let takesLines = false;
  let end = start;
  for (let piece = pieceAt(text, end); piece; piece = pieceAt(text, end)) {
    const [whole, line, block] = piece;
    const isBeside = followsToken && end === start;
    end += whole.length;
    if (line === undefined && block === undefined) firstTrails &&= isBeside || comments.length > 0;
    else if (takesLines && line !== undefined) comments[comments.length - 1] += line;
    else comments.push(line ?? block.replace(BLOCK_MARGIN, "\n"));
    lastLeads = !isBeside && (line ?? block) !== undefined;
    takesLines = !isBeside && line !== undefined;
  }
  end = skip(SPACES, text, end);

  const detached = comments.map((comment) => comment.replace(/\p{Cs}/gu, "\ufffd"));
  const isLast = end === text.length;
  // A block comment with a token on each side could belong to either.
  const isBetween =
    !isLast && pieceAt(text, start)?.[0].length === end - start && text[end - 1] !== "\n";
  const leading = lastLeads && !isLast && text[end] !== "}" ? detached.pop() : undefined;
  const trailing = firstTrails && !isBetween ? detached.shift() : undefined;
  return { trailing, detached, leading, end };
}

function pieceAt(text: string, index: number): RegExpExecArray | null {
  PIECE.lastIndex = index;
  return PIECE.exec(text);
}
