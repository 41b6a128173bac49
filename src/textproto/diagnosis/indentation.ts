// Brackets only show that a closer is missing or is one too many. Indentation shows where.
import { Tokenizer } from "../../tokenizer/tokenizer.js";

/** A bracket, or the first token of a line. Offsets are into the text that is studied. */
export interface Landmark {
  readonly start: number;
  /** The end of the token before it. */
  readonly previousEnd: number;
  /** 1 for an opener, -1 for a closer, 0 for anything else. */
  readonly nesting: number;
  /** The indentation of its line. */
  readonly indent: number;
  readonly startsLine: boolean;
}

/** A closer that is missing before a landmark, or that is that landmark and is one too many. */
export interface Slip {
  readonly at: Landmark;
  /** The bracket that lacks its closer; `undefined` for a closer too many. */
  readonly opener: Landmark | undefined;
}

/** Each trial takes a pass over the text, and a file that needs more has no indentation to trust. */
const MOST_TRIALS = 24;
const MOST_SLIPS = 3;

/** The landmarks of a text that starts outside all brackets. */
export function landmarksOf(text: string, lineEnd: string): Landmark[] {
  const landmarks: Landmark[] = [];
  let indent = 0;
  for (const t = new Tokenizer(text); !t.atEnd(); t.nextToken()) {
    const { start, previousEnd } = t;
    const gap = text.slice(previousEnd, start);
    const startsLine = previousEnd === 0 || gap.includes(lineEnd);
    if (startsLine) indent = gap.length - gap.lastIndexOf(lineEnd) - 1;
    const symbol = t.kind === "SYMBOL" ? t.text : "none";
    const nesting = "{<[".includes(symbol) ? 1 : "}>]".includes(symbol) ? -1 : 0;
    if (nesting !== 0 || startsLine)
      landmarks.push({ start, previousEnd, nesting, indent, startsLine });
  }
  return landmarks;
}

/** Visits each landmark with the brackets that are open before it, once some slips are mended. */
export function walk(
  landmarks: readonly Landmark[],
  slips: readonly Slip[],
  visit: (landmark: Landmark, open: readonly Landmark[]) => void,
): Landmark[] {
  const open: Landmark[] = [];
  for (const landmark of landmarks) {
    const slip = slips.find(({ at }) => at.start === landmark.start);
    if (slip?.opener) open.pop();
    else if (slip) continue;
    visit(landmark, open);
    if (landmark.nesting > 0) open.push(landmark);
    else if (landmark.nesting < 0) open.pop();
  }
  return open;
}

/** The places where the indentation goes against the brackets: the first for each bracket. */
export function suspectsIn(landmarks: readonly Landmark[], known: readonly Slip[]): Slip[] {
  const suspects: Slip[] = [];
  const judged = new Set<Landmark>();
  const isIndented = landmarks.some(({ indent }) => indent > landmarks[0].indent);
  walk(landmarks, known, (at, open) => {
    const opener = open.at(-1);
    if (!opener || judged.has(opener) || !isOutOfLine(at, opener)) return;
    judged.add(opener);
    // Where nothing is indented, a block that goes on below its opener's line says nothing.
    if (!isIndented && at.previousEnd === opener.start + 1) return;
    suspects.push({ at, opener: at.indent > opener.indent ? undefined : opener });
  });
  return suspects.slice(-MOST_TRIALS);
}

/** The suspect whose mending leaves the fewest lines out of line, if that is fewer than now. */
export function likeliest(
  landmarks: readonly Landmark[],
  known: readonly Slip[],
  suspects: readonly Slip[],
): Slip | undefined {
  function faultsWith(slips: readonly Slip[]): number {
    let faults = 0;
    walk(landmarks, slips, (at, open) => {
      const opener = open.at(-1);
      if (opener) faults += +isOutOfLine(at, opener);
      else faults += at.nesting < 0 ? 2 : +(at.startsLine && at.indent !== landmarks[0].indent);
    });
    return faults;
  }
  let [best, least]: [Slip | undefined, number] = [undefined, faultsWith(known)];
  for (const suspect of suspects) {
    const faults = faultsWith([...known, suspect]);
    if (faults < least) [best, least] = [suspect, faults];
  }
  return best;
}

/** The suspects whose mending brings the openers and the closers of a whole text nearer in number. */
export function balancing(
  landmarks: readonly Landmark[],
  known: readonly Slip[],
  suspects: readonly Slip[],
): Slip[] {
  const unclosed =
    landmarks.reduce((sum, { nesting }) => sum + nesting, 0) -
    known.reduce((sum, { opener }) => sum + (opener ? 1 : -1), 0);
  return suspects.filter(({ opener }) => (opener ? unclosed > 0 : unclosed < 0));
}

/** The first few slips that explain why the brackets of a whole text do not balance. */
export function slipsIn(text: string): Slip[] {
  const landmarks = landmarksOf(text, text.includes("\n") ? "\n" : "\r");
  const slips: Slip[] = [];
  while (slips.length < MOST_SLIPS) {
    const suspects = balancing(landmarks, slips, suspectsIn(landmarks, slips));
    const slip = suspects.length > 0 && likeliest(landmarks, slips, suspects);
    if (!slip) break;
    slips.push(slip);
  }
  return slips;
}

/** A closer that starts its line stands below its opener's line, and anything else further in. */
function isOutOfLine({ startsLine, nesting, indent }: Landmark, opener: Landmark): boolean {
  return startsLine && (nesting < 0 ? indent !== opener.indent : indent <= opener.indent);
}
