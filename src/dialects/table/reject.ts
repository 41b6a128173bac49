import type { Problem } from "../../errors/problem.js";
import type { Cursor } from "../dialect.js";

/** What `rejectToken` may add to a reason. */
export interface RejectionDetails {
  /** The part to blame, as indexes into the token's text. Default: from its start, to its end. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** Default: `INVALID_VALUE`. */
  readonly code?: string | undefined;
  readonly hint?: string | undefined;
}

/** What `rejectToken` throws. */
export class Rejection extends Error {
  readonly #details: RejectionDetails;

  constructor(reason: string, details: RejectionDetails) {
    super(reason);
    this.#details = details;
  }

  /** The problem of the token that was rejected. Its range never leaves the token. */
  problemAt(token: Cursor): Problem {
    const { code = "INVALID_VALUE", hint, start = 0, end = Infinity } = this.#details;
    const index = (within: number) => Math.min(token.start + Math.max(within || 0, 0), token.end);
    return { code, reason: this.message, hint, start: index(start), end: index(end) };
  }
}

/**
 * Leaves a rule's `value` or `string`, and makes its token `INVALID`. A parser that comes to the
 * token gets a `ParseError` with this reason.
 */
export function rejectToken(reason: string, details: RejectionDetails = {}): never {
  throw new Rejection(reason, details);
}
