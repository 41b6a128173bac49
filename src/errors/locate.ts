import type { Page } from "../source/page.js";
import { excerpt, type FrameLine } from "./frame.js";
import { type ErrorDetails, ParseError, type RelatedRange } from "./parse-error.js";

/**
 * Makes the error for a range of offsets. `pageAt` gives the page of an offset, if that is still in
 * reach. If it is not, the range must bring its own position, and is not shown in the frame.
 */
export function locateError(
  reason: string,
  details: ErrorDetails & { start: number; fileName: string | undefined },
  pageAt: (offset: number) => Page | undefined,
): ParseError {
  const { fileName } = details;
  const lines: FrameLine[] = [];
  const related: RelatedRange[] = [];
  const unseen: RelatedRange[] = [];

  function locate(range: Partial<RelatedRange> & { start: number }, page: Page | undefined) {
    const { start, label } = range;
    const end = Math.max(range.end ?? start, start);
    const { line, column } = page?.positionAt(start) ?? range;
    if (page) lines.push(...excerpt(page, page.indexOf(start), page.indexOf(end), label));
    return line === undefined || column === undefined ? undefined : { start, end, line, column };
  }

  const { start, end, line, column } = details;
  const place = locate({ start, end, line, column }, pageAt(start));
  if (!place) throw new RangeError(`offset ${start} is out of reach`);
  for (const range of details.related ?? []) {
    const file = range.fileName ?? fileName;
    const page = file === fileName ? pageAt(range.start) : undefined;
    const found = locate(range, page);
    // The error matters more than a related range that can no longer be placed.
    if (!found) continue;
    const labelled = { ...found, label: range.label, fileName: file };
    related.push(labelled);
    if (!page) unseen.push(labelled);
  }
  return new ParseError(reason, { ...details, ...place, related, lines, unseen });
}
