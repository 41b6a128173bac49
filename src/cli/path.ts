import { type PathStep, parsePath } from "../document/path.js";
import { attempt } from "../project/failure.js";

/** The steps of a PATH argument. Throws a Failure if it is malformed. */
export function stepsOf(path: string): PathStep[] {
  return attempt("bad path", () => parsePath(path));
}
