import { attempt } from "../project/failure.js";
import { type PathStep, parsePath } from "../textproto/document/path.js";

/** The steps of a PATH argument. Throws a Failure if it is malformed. */
export function stepsOf(path: string): PathStep[] {
  return attempt("bad path", () => parsePath(path));
}
