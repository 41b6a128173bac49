import { dirname } from "node:path";
import { ParseError } from "../../core/errors/parse-error.js";
import { isUserError, type UserError } from "../project/failure.js";
import { isFile, isFolder, JSON_FILE, LIKELY_TEXT_FILE, pathBelow } from "../project/files.js";
import type { Project } from "../project/project-file.js";
import { type CheckResult, isProjectFile, Workspace } from "../project/workspace.js";
import { type Call, oneOf } from "./arguments.js";
import { displayName, forEachFile, holdsMessage, withFile } from "./input.js";
import { printError } from "./output.js";
import { counted, type Exit } from "./report.js";

/** `lookingat check`: reports every error of each file, against its schema if it has one. */
export async function check({ files, flags, options, schemas, findings }: Call): Promise<Exit> {
  const workspace = new Workspace(schemas);
  const from = flags.from && oneOf("from", flags.from, ["text", "json"]);
  const results: Pick<CheckResult, "against" | "isPartial">[] = [];

  const isJsonFile = (file: string): boolean => (from ? from === "json" : JSON_FILE.test(file));
  /** For each file, how many errors `--fix` has fixed. Without that flag, how many it could fix. */
  const fixes: number[] = [];

  /**
   * Checks one file and reports what is found. A file `isUnlisted` if it was found in a folder, has
   * a name such as `a.pb.txt`, and is not in the project file. It may then not be text format at
   * all, so its errors are only warnings.
   */
  async function checkFile(file: string, start: string | undefined, isUnlisted: boolean) {
    const fileName = displayName(file);
    const isJson = isJsonFile(file);
    const reading = { ...options, fileName, onWarning: findings.warning, onSkip: findings.skip };
    const { errors, warnings, ...result } = await withFile(file, ({ chunks, ...opened }) => {
      const text = { ...opened, encoding: options.encoding, isJson, start };
      // A check against a guessed type may read the file twice, so a pipe gets no guess.
      const guess = async () => (isFile(file) ? workspace.guess(text) : {});
      return workspace.check(text, chunks, reading, guess);
    });
    if (!isProjectFile(file)) results.push(result);
    if (!flags.fix && !isUnlisted && file !== "-") {
      fixes.push(errors.filter((error) => hasSafeFix(error, fileName)).length);
    }
    for (const warning of warnings ?? []) findings.tell(warning, "warning");
    for (const error of errors) {
      if (isUnlisted) findings.tell(error, "warning");
      else findings.error(error, fileName);
    }
  }

  const isWanted = (path: string, project: Project | undefined): boolean =>
    holdsMessage(path, project) || (LIKELY_TEXT_FILE.test(path) && !schemas.noSchema);

  await forEachFile(files, isWanted, workspace, findings, async (file, foundIn) => {
    const start = foundIn && pathBelow(".", foundIn) === undefined ? foundIn : undefined;
    const isUnlisted = !!foundIn && !holdsMessage(file, await workspace.projectOf(dirname(file)));
    if (flags.fix && !isUnlisted) {
      const { fixFile } = await import("./fix.js");
      const text = { path: file, fileName: file, isJson: isJsonFile(file), start };
      await findings.during(file, async () =>
        fixes.push(await fixFile(text, workspace, options, !!from)),
      );
    }
    try {
      await checkFile(file, start, isUnlisted);
    } catch (error) {
      if (!isUnlisted || !isUserError(error)) throw error;
      findings.tell(error, "warning");
    }
    // A folder counts as having nothing to check if it holds only `lookingat.txtpb`, or with
    // `--require-schema` only unlisted files. Returning false says that this file does not count.
    const isOurs = foundIn !== undefined && isProjectFile(file);
    return !isOurs && !(isUnlisted && schemas.requireSchema);
  });
  findings.finish();
  const hasMany = files.length > 1 || (files[0] !== "-" && isFolder(files[0]));
  if (hasMany) printError(summary(results));
  if (hasMany || flags.fix || !flags.json) printError(summaryOfFixes(fixes, flags.fix));
  return findings.status;
}

function hasSafeFix(error: UserError, fileName: string): boolean {
  return error instanceof ParseError && error.fileName === fileName && !!error.fix?.safe;
}

function summaryOfFixes(counts: readonly number[], areMade: boolean | undefined): string {
  const files = counts.filter((count) => count > 0).length;
  const total = counts.reduce((sum, count) => sum + count, 0);
  const errors = counted(total, "error");
  if (files === 0) return "";
  return areMade
    ? `fixed ${errors} in ${counted(files, "file")}\n`
    : `${errors} can be fixed with --fix\n`;
}

function summary(results: readonly Pick<CheckResult, "against" | "isPartial">[]): string {
  function part(kind: CheckResult["against"], words: string): string {
    const all = results.filter(({ against }) => against === kind);
    const partial = all.filter(({ isPartial }) => isPartial).length;
    const lacking = partial > 0 ? ` (${partial} of them without some of its imports)` : "";
    return kind === "guess" && all.length === 0 ? "" : `${all.length} ${words}${lacking}`;
  }
  const parts = [
    part("schema", "against a schema"),
    part("guess", "against a guessed type"),
    part("syntax", "for syntax alone"),
  ];
  return `checked ${counted(results.length, "file")}: ${parts.filter(Boolean).join(", ")}\n`;
}
